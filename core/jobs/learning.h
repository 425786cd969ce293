#pragma once

#include "core/jobs/registering.h"

namespace marrow {

bool can_learn(const Project& project);

/// Whether its rig can be the start of a solve for its examples.
bool can_refine(const Project& project);

bool is_one_subjects_poses(const Project& project);

/// The project set to its rig's number of bones, so that refining adds and removes none. @pre it has a rig.
Project with_own_bone_count(Project project);

/// New rigs from its examples and settings, after registering any scans.
JobResult learn_project(Project project, const ModelFiles& models, RigObserver* observer = nullptr,
                        const ScanCallback& on_fitted = {});

/// Solves again from its own rig, and keeps what is locked or painted there. @pre `can_refine`.
JobResult refine_project(Project project, RigObserver* observer = nullptr);

/// Weights and poses for an artist's skeleton, or for a combined rig's.
JobResult learn_for_skeleton(Project project, const Rig& skeleton, const ModelFiles& models,
                             RigObserver* observer = nullptr);

/// The estimated error for each number of bones, and a ready rig for some of them.
struct BoneCountPreviews {
    std::vector<CurvePoint> curve;
    std::vector<std::shared_ptr<const Rig>> rigs;
};

/// @pre `is_one_subjects_poses`.
BoneCountPreviews preview_bone_counts(const Project& project, RigObserver* observer = nullptr);

} // namespace marrow
