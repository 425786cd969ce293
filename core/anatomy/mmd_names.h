#pragma once

#include <string>

namespace marrow {

/// The name with the words of MikuMikuDance's standard bones in English: "左ひじ" gives "left elbow". Others stay.
std::string translate_mmd_name(std::string name);

} // namespace marrow
