#include "core/io/load/load_examples.h"

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/io/text.h"
#include "core/mesh/correspondence.h"

#include <algorithm>
#include <utility>

namespace marrow {
namespace fs = std::filesystem;
namespace {

constexpr const char* remedy_for_scans =
    "Export every pose with the same vertex order. If they are raw scans, register them: use learn --register or rig. "
    "To rig a different character, transfer a rig to it.";

void require_same_count(int count, const std::string& name, int expected, const std::string& first_name) {
    if (count != expected)
        throw UnregisteredError(
            name, "has " + std::to_string(count) + " vertices, but " + first_name + " has " + std::to_string(expected),
            remedy_for_scans);
}

/// The two units that are too close for the edges' lengths to tell apart. A body of another build can look the same.
bool mixes_inches_and_centimetres(const Mesh& mesh, const Points& pose) {
    if (std::abs(std::log(diagonal(pose) / diagonal(mesh.positions))) < std::log(1.5))
        return false;
    const double areas =
        vertex_areas(pose, mesh.triangles()).sum() / vertex_areas(mesh.positions, mesh.triangles()).sum();
    return std::abs(std::abs(std::log(areas) / 2) - std::log(2.54)) < 0.06;
}

/// Whether a ratio of diagonals is more than a change of pose explains.
bool is_far_from_one(double scale) {
    return scale > 2.2 || scale < 1 / 2.2;
}

std::string doubt_about_unit(const std::string& name, const std::string& first_name) {
    return name + " may be in another unit than " + first_name + ". If so, export both at one scale.";
}

/// That of its folder, however the path is written; or of its one animated file.
std::string subject_name(const Path& path) {
    const Path whole = fs::absolute(path).lexically_normal();
    return to_text(fs::is_directory(path) ? (whole.has_filename() ? whole : whole.parent_path()).filename()
                                          : whole.stem());
}

/// One file among several is one pose, whatever clips it has.
Asset read_pose(const Path& path, const LoadOptions& options, Warnings& warnings) {
    Asset asset = read_in_space(path, options, warnings);
    asset.mesh = as_saved(asset);
    asset.rig.reset();
    return asset;
}

/// `asset`'s pose on the vertices of `first`: by their order where the format keeps it, and else by face corner.
Points match_pose(Asset asset, const std::string& name, const Asset& first, const std::string& first_name) {
    std::optional<Points> by_corner =
        asset.keeps_vertex_order && first.keeps_vertex_order ? std::nullopt : match_by_corner(first.mesh, asset.mesh);
    Points pose = std::move(by_corner ? *by_corner : asset.mesh.positions);
    require_same_count(count_of(pose), name, first.mesh.vertex_count(), first_name);
    if (keeps_edge_lengths(first.mesh, pose))
        return pose;
    if (is_far_from_one(diagonal(pose) / diagonal(first.mesh.positions)))
        throw InputError(name, "is in another unit than " + first_name, "Export all examples at one scale.");
    throw UnregisteredError(name, "its vertices do not correspond to those of " + first_name, remedy_for_scans);
}

/// Subjects may be of any size, as a child and a giant are, but must list their vertices alike.
void check_likeness(const Points& body, const std::string& name, const Mesh& first, const std::string& first_name,
                    Warnings& warnings) {
    const double scale = diagonal(body) / diagonal(first.positions);
    if (!keeps_edge_lengths(first, body) && !keeps_edge_lengths(first, body / scale))
        throw InputError(name, "its vertices do not correspond to those of " + first_name,
                         "Export all subjects with the same vertex order.");
    if (is_far_from_one(scale))
        warnings.push_back(doubt_about_unit(name, first_name));
}

} // namespace

ExampleSet load_examples(std::span<const Path> paths, const LoadOptions& options, Warnings& warnings) {
    const std::vector<Path> files = expand_paths(paths);
    if (files.empty())
        return {};
    const std::string first_name = to_text(files[0]);
    if (files.size() == 1 && is_project(files[0]))
        return open_as_project(files[0], options, warnings).active_examples();
    if (files.size() == 1)
        return sample_asset(load_character(files[0], options, warnings), first_name, options);

    require_at_most(files.size(), max_examples, "examples", first_name);
    Asset first = read_pose(files[0], options, warnings);
    require_memory(3.0 * sizeof(double) * first.mesh.vertex_count() * count_of(files), first_name);
    std::vector<Example> poses(files.size(), {first_name, std::make_shared<const Points>(first.mesh.positions)});
    parallel_for_inputs(count_of(files) - 1, [&](int index) {
        const Path& file = files[index + 1];
        Warnings unused_materials;
        poses[index + 1] = {to_text(file),
                            std::make_shared<const Points>(match_pose(read_pose(file, options, unused_materials),
                                                                      to_text(file), first, first_name))};
    });
    const auto odd = std::ranges::find_if(
        poses, [&](const Example& pose) { return mixes_inches_and_centimetres(first.mesh, *pose.positions); });
    if (odd != poses.end())
        warnings.push_back(doubt_about_unit(odd->name, first_name));
    Asset all{.mesh = std::move(first.mesh), .morphs = std::move(poses)};
    if (first.is_unwelded)
        all = welded(std::move(all));
    ExampleSet examples(all.mesh);
    for (const Example& pose : all.morphs)
        examples.add(pose);
    return examples;
}

Project load_for_rigging(std::span<const Path> paths, const LoadOptions& options, Warnings& warnings) {
    const std::vector<Path> files = expand_paths(paths);
    Project project;
    if (files.size() != 1) {
        try {
            Warnings own;
            project.examples = load_examples(files, options, own);
            warnings.insert(warnings.end(), own.begin(), own.end());
        } catch (const UnregisteredError&) {
            project.scans = load_scans(files, options, warnings);
        }
        return project;
    }
    const Project whole = open_as_project(files[0], options, warnings);
    if (whole.rig)
        warnings.push_back(to_text(files[0]) +
                           ": its own skeleton and clips are replaced. To keep them, use convert or transfer.");
    Warnings again;
    project.examples = whole.rig && !is_project(files[0])
                           ? one_example(load_mesh(files[0], options, again), to_text(files[0]))
                           : whole.examples;
    project.scans = whole.scans;
    project.scan_template = whole.scan_template;
    project.template_rig = whole.template_rig;
    project.rest_example = whole.rest_example;
    project.rest_mesh = whole.rest_mesh;
    project.from_files = whole.from_files;
    project.standing = whole.standing;
    return project;
}

std::vector<RawScan> load_scans(std::span<const Path> paths, const LoadOptions& options, Warnings& warnings) {
    const std::vector<Path> files = expand_paths(paths);
    if (!files.empty())
        require_at_most(files.size(), max_scans, "scans", to_text(files[0]));
    std::vector<RawScan> scans(files.size());
    std::vector<Warnings> own(files.size());
    parallel_for_inputs(count_of(files), [&](int i) {
        scans[i] = {to_text(files[i]), std::make_shared<const Mesh>(load_mesh(files[i], options, own[i]))};
    });
    for (const Warnings& more : own)
        warnings.insert(warnings.end(), more.begin(), more.end());
    return scans;
}

std::vector<RawScan> load_subjects_scans(std::span<const Path> folders, const LoadOptions& options,
                                         Warnings& warnings) {
    std::vector<RawScan> all;
    for (const Path& folder : folders) {
        const std::string name = subject_name(folder);
        if (std::ranges::count(all, name, &RawScan::subject) > 0)
            throw InputError(to_text(folder), "another subject is also called " + quote(name),
                             "Give each subject's folder its own name.");
        for (RawScan& scan : load_scans({&folder, 1}, options, warnings))
            all.emplace_back(std::move(scan)).subject = name;
    }
    return all;
}

ExampleSet with_more_examples(ExampleSet examples, std::span<const Path> paths, const LoadOptions& options,
                              Warnings& warnings) {
    if (examples.empty())
        return load_examples(paths, options, warnings);
    for (const Path& path : paths) {
        const std::string last_subject = examples[examples.size() - 1].subject;
        const std::string subject = !last_subject.empty() && fs::is_directory(path) ? subject_name(path) : last_subject;
        for (const Path& file : expand_paths({&path, 1}))
            examples.add(
                {to_text(file),
                 std::make_shared<const Points>(load_matching_pose(file, examples, options, warnings).positions), true,
                 subject});
    }
    return examples;
}

ExampleSet load_subjects(std::span<const Path> folders, const LoadOptions& options, Warnings& warnings) {
    ExampleSet all;
    for (const Path& folder : folders) {
        const ExampleSet own = load_examples({&folder, 1}, options, warnings);
        const std::string name = subject_name(folder);
        if (all.empty())
            all = ExampleSet(own.mesh());
        require_same_count(own.mesh().vertex_count(), to_text(folder), all.mesh().vertex_count(), to_text(folders[0]));
        if (!own.empty())
            check_likeness(own.positions(0), to_text(folder), all.mesh(), to_text(folders[0]), warnings);
        if (std::ranges::count(all, name, &Example::subject) > 0)
            throw InputError(to_text(folder), "another subject is also called " + quote(name),
                             "Give each subject's folder its own name.");
        for (Example example : own) {
            example.subject = name;
            all.add(std::move(example));
        }
    }
    return all;
}

Mesh load_matching_pose(const Path& path, const ExampleSet& examples, const LoadOptions& options, Warnings& warnings) {
    Asset asset = read_pose(path, options, warnings);
    Mesh own = asset.mesh;
    Points pose = match_pose(std::move(asset), to_text(path), {examples.mesh()}, examples[0].name);
    if (mixes_inches_and_centimetres(examples.mesh(), pose))
        warnings.push_back(doubt_about_unit(to_text(path), examples[0].name));
    return count_of(pose) == own.vertex_count() && pose == own.positions ? own
                                                                         : reposed(examples.mesh(), std::move(pose));
}

} // namespace marrow
