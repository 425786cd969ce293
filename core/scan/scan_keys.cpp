#include "core/scan/scan_keys.h"

#include "core/base/assertion.h"
#include "core/fit/pose/fit_poses.h"

namespace marrow {

Transform resizing_of(const Points& positions, double scale) {
    const Vec3 centre = positions.rowwise().mean();
    return Eigen::Translation3d(centre) * Transform(Eigen::Scaling(scale)) * Eigen::Translation3d(-centre);
}

Transform as_scanned(const Example& example, const RawScan& scan) {
    MARROW_ASSERT(example.positions != nullptr);
    return resizing_of(*example.positions, 1 / scan.resizing);
}

Rig with_key_for_each_scan(Rig rig, const ExampleSet& examples, std::span<const RawScan> scans) {
    const Clip* learned = rig.find_clip(examples_clip);
    if (learned == nullptr || count_of(learned->keys) != std::ranges::count(examples, true, &Example::enabled) ||
        rig.mesh.vertex_count() != examples.mesh().vertex_count())
        return rig;
    Clip all = *learned;
    all.keys.clear();
    auto key = learned->keys.begin();
    for (int index = 0; index < examples.size(); ++index) {
        const bool is_scan = index < count_of(scans);
        if (!examples[index].enabled && (!is_scan || scans[index].failure.empty()))
            continue;
        Pose pose = examples[index].enabled ? key++->pose : fit_poses(rig, std::array{&examples.positions(index)})[0];
        if (is_scan && scans[index].resizing != 1) {
            for (int bone = 0; bone < rig.bone_count(); ++bone) {
                if (const Vec3& joint = rig.skeleton[bone].joint; rig.skeleton[bone].parent < 0) {
                    pose[bone].translation =
                        as_scanned(examples[index], scans[index]) * Vec3(joint + pose[bone].translation) - joint;
                    pose[bone].scale /= scans[index].resizing;
                }
            }
        }
        all.append(std::move(pose));
    }
    if (!scans.empty())
        rig.set_clip(std::move(all));
    return rig;
}

} // namespace marrow
