#pragma once

#include "core/scan/subject_fitting.h"

namespace marrow {

/// Whether it is one view of a body, and not the whole: so much is open to one side that its area vectors do not
/// cancel.
bool is_one_sided(const Mesh& scan);

/// For each bone, how far the scan's skin stands out from the posed rig's, weighted so that a norm is a root mean
/// square over the skin. A pose changes it little. It must be the first rig, since one that was learned from two people
/// fits both.
Eigen::VectorXd build_of(const Rig& nodes, const ScanFit& scan);

/// If the fitted scans fall into two builds, those of the rarer one, or of the later of two equal ones.
std::vector<int> of_another_build(std::span<const ScanFit> scans);

/// The fitted scans that the rig follows much less closely than the others, as it does where limbs have changed places.
std::vector<int> loosely_fitted(std::span<const ScanFit> scans);

/// Both of those as warnings. @param names one for each scan.
std::vector<std::string> doubts_about(std::span<const ScanFit> scans, std::span<const std::string> names);

} // namespace marrow
