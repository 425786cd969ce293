#include "core/skin/limbs.h"

#include "core/anatomy/standard_skeleton.h"
#include "core/predict/body/network_plan.h"

namespace marrow {

Limbs::Limbs(const Skeleton& skeleton, const BodyJoints& body) : skeleton_(skeleton), body_(body) {
    for (const Bone& bone : skeleton) {
        regions_.push_back(is_standard(bone.role) || bone.parent < 0 ? region_of(bone.role) : regions_[bone.parent]);
        of_bones_.push_back(of_region(regions_.back()));
    }
}

int Limbs::of_region(int region) const {
    for (int limb = head + 1; limb < count(); ++limb) {
        if (const int along = region - first_region_of(*chain(limb)); along >= limb_top && along <= limb_end)
            return limb;
    }
    return region == index_of(SkinRegion::Head) ? head : trunk;
}

Eigen::MatrixXf Limbs::membership() const {
    Eigen::MatrixXf matrix = Eigen::MatrixXf::Zero(count(), count_of(skeleton_));
    for (int bone = 0; bone < count_of(skeleton_); ++bone)
        matrix(of_bone(bone), bone) = 1;
    return matrix;
}

Vec3 nearest_on_bone(const Bone& bone, const Vec3& point) {
    return bone.joint + along_segment(point, bone.joint, bone.tail()) * (bone.tail() - bone.joint);
}

} // namespace marrow
