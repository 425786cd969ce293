#include "core/io/project/project.h"

#include "core/base/limits.h"
#include "core/io/project/rig_archive.h"

namespace marrow {

NLOHMANN_JSON_SERIALIZE_ENUM(Method, {{Method::Schaefer, "schaefer"}, {Method::Hasler, "hasler"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Symmetry, {{Symmetry::Off, "off"}, {Symmetry::Auto, "auto"}, {Symmetry::On, "on"}})
NLOHMANN_JSON_SERIALIZE_ENUM(RigKind,
                             {{RigKind::Pose, "pose"}, {RigKind::Shape, "shape"}, {RigKind::Combined, "combined"}})

namespace {

using Json = nlohmann::json;

Json put_settings(const Project& project) {
    const LearnOptions& o = project.learning;
    return {{"bones", o.bones ? Json(*o.bones) : Json()},
            {"influences", o.influences},
            {"method", o.method},
            {"free_joints", o.free_joints},
            {"symmetry", o.symmetry},
            {"rest_example", project.rest_example},
            {"detail", project.detail},
            {"skinning", o.skinning},
            {"surface_weight", o.surface_weight ? Json(*o.surface_weight) : Json()},
            {"kind", project.bodies.kind},
            {"shape_bones", project.bodies.shape_bones},
            {"shape_scales", project.bodies.scales}};
}

void get_settings(const Json& json, const RigReader& reader, Project& project) {
    LearnOptions& o = project.learning;
    if (!json.at("bones").is_null())
        o.bones = reader.integer(json.at("bones"), 1, max_bones);
    o.influences = reader.integer(json.at("influences"), 1, max_influences);
    o.method = json.at("method");
    o.free_joints = json.at("free_joints");
    o.symmetry = json.at("symmetry");
    o.skinning = json.at("skinning");
    if (!json.at("surface_weight").is_null())
        o.surface_weight = std::clamp(json.at("surface_weight").get<double>(), 0.0, 1e4);
    project.bodies = {json.at("kind"), reader.integer(json.at("shape_bones"), 1, max_bones), json.at("shape_scales")};
    project.rest_example = reader.integer(json.at("rest_example"), -1, project.examples.size() - 1);
    project.detail = std::clamp(json.at("detail").get<double>(), 0.0, 1.0);
}

Project read_project(ArchiveReader& archive) {
    const Json& json = archive.document();
    RigReader reader(archive, json.at("surfaces"));
    const auto rig = [&](const Json& entry) {
        return entry.is_null() ? nullptr : std::make_shared<const Rig>(reader.rig(entry));
    };
    Project project;
    project.examples = ExampleSet(reader.mesh(json.at("mesh")));
    for (const Json& example : json.at("examples")) {
        auto positions = std::make_shared<const Points>(reader.points(example.at("positions")));
        archive.require(count_of(*positions) == project.examples.mesh().vertex_count() && count_of(*positions) > 0,
                        "an example does not fit the mesh");
        project.examples.add({example.at("name"), std::move(positions), example.at("enabled"), example.at("subject")});
    }
    get_settings(json.at("settings"), reader, project);
    project.rig = rig(json.at("rig"));
    for (const Json& entry : json.at("subject_rigs"))
        project.subject_rigs.push_back(std::make_shared<const Rig>(reader.rig(entry)));
    archive.require(project.subject_rigs.empty() ||
                        project.subject_rigs.size() == project.active_examples().subjects().size(),
                    "its rigs do not fit its subjects");
    project.transfer_source = rig(json.at("transfer_source"));
    const int source_vertices = project.transfer_source ? project.transfer_source->mesh.vertex_count() : 0;
    for (const Json& pair : json.at("landmarks"))
        project.landmarks.push_back({reader.integer(pair.at(0), 0, source_vertices - 1),
                                     reader.integer(pair.at(1), 0, project.examples.mesh().vertex_count() - 1)});
    project.reading_warnings = json.value("reading_warnings", Warnings());
    return project;
}

} // namespace

ExampleSet Project::active_examples() const {
    std::vector<int> indices = all_indices(examples.size());
    std::erase_if(indices, [&](int index) { return !examples[index].enabled; });
    return examples.subset(indices);
}

LearnOptions Project::learn_options() const {
    LearnOptions options = learning;
    options.rest =
        rest_example < 0 ? std::nullopt : std::optional(reposed(examples.mesh(), examples.positions(rest_example)));
    return options;
}

Project transformed(Project project, const Transform& similarity) {
    if (similarity.matrix().isIdentity(0))
        return project;
    const auto move = [&](std::shared_ptr<const Rig>& rig) {
        if (rig)
            rig = std::make_shared<const Rig>(transformed(*rig, similarity));
    };
    project.examples = transformed(project.examples, similarity);
    move(project.rig);
    std::ranges::for_each(project.subject_rigs, move);
    return project;
}

bool is_project(const Path& path) {
    return extension_of(path) == ".marrow";
}

std::string serialise_project(const Project& project) {
    ArchiveWriter archive;
    RigWriter writer(archive);
    const auto rig = [&](const std::shared_ptr<const Rig>& entry) { return entry ? writer.put(*entry) : Json(); };
    Json json{{"mesh", writer.put(project.examples.mesh())},
              {"settings", put_settings(project)},
              {"rig", rig(project.rig)},
              {"transfer_source", rig(project.transfer_source)},
              {"examples", Json::array()},
              {"subject_rigs", Json::array()},
              {"landmarks", Json::array()},
              {"reading_warnings", project.reading_warnings}};
    for (const Example& example : project.examples) {
        poll_cancellation();
        json["examples"].push_back({{"name", example.short_name()},
                                    {"enabled", example.enabled},
                                    {"subject", example.subject},
                                    {"positions", writer.put(*example.positions)}});
    }
    for (const auto& entry : project.subject_rigs)
        json["subject_rigs"].push_back(rig(entry));
    for (const auto& [source, target] : project.landmarks)
        json["landmarks"].push_back({source, target});
    json["surfaces"] = writer.surfaces();
    return archive.finish(json, project_version);
}

Project parse_project(std::string_view bytes, const std::string& subject) {
    ArchiveReader archive(bytes, subject, project_version);
    try {
        return read_project(archive);
    } catch (const Json::exception&) {
        throw InputError(subject, "the project is damaged: a part of it is missing",
                         "Copy it again, or open a backup.");
    }
}

void save_project(const Project& project, const Path& path) {
    write_file(path, serialise_project(project));
}

Project load_project(const Path& path) {
    return parse_project(read_file(path), to_text(path));
}

} // namespace marrow
