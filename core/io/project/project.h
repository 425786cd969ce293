#pragma once

#include "core/autorig/options.h"
#include "core/io/files.h"
#include "core/learn/options.h"
#include "core/mesh/example_set.h"
#include "core/scan/raw_scan.h"
#include "core/transfer/landmark.h"

#include <cstdint>

namespace marrow {

/// The version that `save_project` writes. docs/formats.md describes it.
constexpr std::uint32_t project_version = 3;

/// A whole piece of work. Its large members are shared and never change, so a copy is a cheap snapshot.
struct Project {
    ExampleSet examples;   ///< Also the one mesh that a rig is predicted for or transferred to.
    int rest_example = -1; ///< The example to keep as the bind shape, if any.
    LearnOptions learning; ///< Its `rest` is unused; see `learn_options`.
    BodyOptions bodies;
    double detail = 0.5; ///< For prediction.

    std::shared_ptr<const Rig> rig;
    std::vector<std::shared_ptr<const Rig>>
        subject_rigs; ///< One for each active subject, if they were learned together.

    std::shared_ptr<const Rig> transfer_source;
    std::vector<Landmark> landmarks;

    Warnings reading_warnings{}; ///< What its files held that Marrow does not carry, to be told again at an export.

    std::optional<RiggingOptions> rigging{}; ///< With these, `rig_character` makes the rig. See `rigging_options`.
    std::vector<RawScan>
        scans{}; ///< Once they are registered, the first examples are these on the template's vertices.
    std::shared_ptr<const Mesh> scan_template{}; ///< The artist's own, if they gave one.

    /// The rest example as its own file had it, with its faces, UVs and materials. See `learn_options`.
    std::shared_ptr<const Mesh> rest_mesh{};

    /// From the coordinates of the files that were read to the project's. Marker files and registered scans are in
    /// those.
    Transform from_files = Transform::Identity();

    /// The last part of that, by which rigging stood the character up. It is undone before the next try, so that a
    /// wrong guess leaves nothing behind.
    Transform standing = Transform::Identity();
    std::shared_ptr<const Rig> template_rig{}; ///< The rig that `scan_template` came with, which is wrapped with it.

    /// The examples that are switched on.
    ExampleSet active_examples() const;

    /// `learning` with the rest pose filled in.
    LearnOptions learn_options() const;

    /// `rigging`, or else its defaults, with what `learning` and `detail` say filled in.
    RiggingOptions rigging_options() const;
};

/// The examples and their rigs in other coordinates. A transfer's source stays as it is. A rotation says
/// how the character is meant to stand, so rigging will not undo it, nor any `standing` before it.
Project transformed(Project project, const Transform& similarity);

bool is_project(const Path& path);

std::string serialise_project(const Project& project);

/// @throws InputError naming `subject` if the bytes are damaged or of a newer version.
Project parse_project(std::string_view bytes, const std::string& subject);

/// @throws OutputError, and leaves the old file whole.
void save_project(const Project& project, const Path& path);

Project load_project(const Path& path);

} // namespace marrow
