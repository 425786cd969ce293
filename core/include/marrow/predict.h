#pragma once

/// @file
/// A free skeleton for one mesh (Xu et al. 2019), and weights for any skeleton from the mesh's volume.
///
/// @pre the mesh has faces, and stands upright. It may have holes and overlapping shells.
///
///     const marrow::Network network = marrow::load_network("/usr/share/marrow/skeleton.net");
///     const marrow::Rig rig = marrow::predict_rig(mesh, "dragon.obj", &network, {.detail = 0.4}).rig;

#include "core/io/model_file.h"
#include "core/predict/diffusion_weights.h"
#include "core/predict/predict.h"
