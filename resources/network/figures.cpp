// Prints the model card's figures (Xu 2019, section 5), for each character and then their means.
//
//     marrow_network_figures FOLDER MODEL|none

#include "core/io/load/load_examples.h"
#include "core/io/model_file.h"
#include "core/mesh/query/surface_query.h"
#include "core/predict/predict.h"
#include "resources/network/samples/characters.h"

#include <algorithm>
#include <iomanip>
#include <iostream>
#include <numbers>

namespace {

using namespace marrow;

using Figures = Eigen::Matrix<double, 1, 7>;

int nearest_joint(const Skeleton& skeleton, const Vec3& point) {
    return std::ranges::min(all_indices(count_of(skeleton)), {},
                            [&](int bone) { return (skeleton[bone].joint - point).norm(); });
}

double distance_to_bones(const Skeleton& skeleton, const Vec3& point) {
    double least = std::numeric_limits<double>::infinity();
    for (const Bone& bone : skeleton)
        least = std::min(
            least, distance_to_segment(point, bone.joint, bone.parent < 0 ? bone.joint : skeleton[bone.parent].joint));
    return least;
}

/// The mean length of the chords through each joint that are square to its bone. Zero for a joint outside the body.
std::vector<double> local_diameters(const Rig& rig) {
    constexpr int chords = 8;
    const SurfaceQuery surface(rig.mesh.positions, rig.mesh.triangles());
    std::vector<double> diameters;
    for (int bone = 0; bone < rig.bone_count(); ++bone) {
        const Vec3 joint = rig.skeleton[bone].joint;
        const auto child = std::ranges::find(rig.skeleton, bone, &Bone::parent);
        const Vec3 along =
            (child != rig.skeleton.end() ? child->joint : rig.skeleton[std::max(0, rig.skeleton[bone].parent)].joint) -
            joint;
        const Vec3 axis = along.norm() > 1e-9 ? along.normalized() : Vec3::UnitY();
        double sum = 0;
        int count = 0;
        for (int chord = 0; chord < chords; ++chord) {
            const Vec3 across = Eigen::AngleAxisd(std::numbers::pi * chord / chords, axis) * axis.unitOrthogonal();
            const auto ahead = surface.cast(joint, across);
            if (const auto behind = surface.cast(joint, -across); ahead && behind) {
                sum += ahead->distance + behind->distance;
                ++count;
            }
        }
        diameters.push_back(sum / std::max(1, count));
    }
    return diameters;
}

Figures compare(const Skeleton& predicted, const Rig& truth) {
    const double side = bounds(truth.mesh.positions).sizes().maxCoeff();
    const std::vector<double> diameters = local_diameters(truth);
    Figures figures = Figures::Zero();
    for (const int way : {0, 1}) {
        const Skeleton& from = way == 0 ? predicted : truth.skeleton;
        const Skeleton& to = way == 0 ? truth.skeleton : predicted;
        const double share = 100.0 / count_of(from);
        for (int bone = 0; bone < count_of(from); ++bone) {
            const int nearest = nearest_joint(to, from[bone].joint);
            const double gap = (to[nearest].joint - from[bone].joint).norm();
            figures[0] += share / 2 * gap / side;
            figures[1] += share / 2 * distance_to_bones(to, from[bone].joint) / side;
            figures[2 + way] += gap < diameters[way == 0 ? nearest : bone] / 2 ? share : 0;
            figures[4 + way] += gap < 0.05 * side ? share : 0;
        }
    }
    figures[6] = 1.0 * count_of(predicted) / truth.bone_count();
    return figures;
}

void print(const Figures& figures, const std::string& name) {
    for (const double figure : figures)
        std::cout << std::fixed << std::setprecision(2) << std::setw(10) << figure;
    std::cout << "  " << name << "\n";
}

} // namespace

int main(int argc, char** argv) {
    if (argc != 3) {
        std::cerr << "usage: marrow_network_figures FOLDER MODEL|none\n";
        return 2;
    }
    try {
        const auto network =
            std::string_view(argv[2]) == "none" ? std::nullopt : std::optional(load_network(to_path(argv[2])));
        const std::vector<Path> meshes = expand_paths(std::array{to_path(argv[1])});
        std::cout << "  CD-joint   CD-bone   MR-pred    MR-ref  5%-pred    5%-ref     count\n";
        Figures sum = Figures::Zero();
        for (Path mesh : meshes) {
            const Rig truth = training::load_character(mesh.replace_extension());
            const Figures figures =
                compare(predict_rig(truth.mesh, to_text(mesh), network ? &*network : nullptr).rig.skeleton, truth);
            print(figures, to_text(mesh.filename()));
            sum += figures;
        }
        print(sum / count_of(meshes), "mean");
        return 0;
    } catch (const std::exception& error) {
        std::cerr << error.what() << "\n";
        return 1;
    }
}
