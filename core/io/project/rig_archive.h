#pragma once

#include "core/io/project/archive.h"
#include "core/rig/rig.h"

namespace marrow {

NLOHMANN_JSON_SERIALIZE_ENUM(Skinning, {{Skinning::Linear, "linear"},
                                        {Skinning::DualQuaternion, "dual-quaternion"},
                                        {Skinning::SwingTwist, "swing-twist"}})

NLOHMANN_JSON_SERIALIZE_ENUM(BodyKind, {{BodyKind::Free, "free"},
                                        {BodyKind::Humanoid, "humanoid"},
                                        {BodyKind::Quadruped, "quadruped"}})

/// Writes meshes and rigs into a project. A surface that several share is stored once.
class RigWriter {
public:
    explicit RigWriter(ArchiveWriter& archive) : archive_(archive) {}

    nlohmann::json put(const Points& points);
    nlohmann::json put(const Mesh& mesh);
    nlohmann::json put(const Rig& rig);

    /// All the surfaces that were met, which a mesh refers to by index.
    nlohmann::json surfaces();

private:
    nlohmann::json put(const SkinWeights& weights);

    ArchiveWriter& archive_;
    std::vector<std::shared_ptr<const Surface>> surfaces_;
};

/// The reverse, with every index and count checked.
class RigReader {
public:
    RigReader(ArchiveReader& archive, const nlohmann::json& surfaces);

    Points points(const nlohmann::json& json);
    Mesh mesh(const nlohmann::json& json);
    Rig rig(const nlohmann::json& json);

    /// @throws InputError unless `json` is a whole number from `low` to `high`.
    int integer(const nlohmann::json& json, int low, int high) const;

private:
    std::shared_ptr<const Surface> surface(const nlohmann::json& json);
    SkinWeights weights(const nlohmann::json& json);
    Bone bone(const nlohmann::json& json) const;
    Clip clip(const nlohmann::json& json, std::size_t bones);
    ClipOrigin origin(const nlohmann::json& json);
    Clip whole_clip(const nlohmann::json& json, std::size_t bones);

    ArchiveReader& archive_;
    std::vector<std::shared_ptr<const Surface>> surfaces_;
    std::vector<SharedBytes> images_;
};

} // namespace marrow
