#include "core/io/project/project.h"

#include "core/base/limits.h"
#include "core/io/project/rig_archive.h"
#include "core/io/project/surface_archive.h"

namespace marrow {

NLOHMANN_JSON_SERIALIZE_ENUM(Method, {{Method::Schaefer, "schaefer"}, {Method::Hasler, "hasler"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Symmetry, {{Symmetry::Off, "off"}, {Symmetry::Auto, "auto"}, {Symmetry::On, "on"}})
NLOHMANN_JSON_SERIALIZE_ENUM(RigKind,
                             {{RigKind::Pose, "pose"}, {RigKind::Shape, "shape"}, {RigKind::Combined, "combined"}})

NLOHMANN_JSON_SERIALIZE_ENUM(Stance, {{Stance::T, "t"}, {Stance::A, "a"}, {Stance::Keep, "keep"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Naming,
                             {{Naming::Marrow, "marrow"}, {Naming::Mixamo, "mixamo"}, {Naming::Unreal, "unreal"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Fingers, {{Fingers::Auto, "auto"}, {Fingers::On, "on"}, {Fingers::Off, "off"}})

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

Json put_rigging(const RiggingOptions& o) {
    Json json{{"stance", o.stance},
              {"names", o.naming},
              {"fingers", o.fingers},
              {"symmetry", o.symmetry},
              {"markers", Json::array()}};
    if (o.separates_limbs)
        json["separate_limbs"] = true;
    if (o.face_bones)
        json["face_bones"] = true;
    if (o.springs)
        json["springs"] = true;
    if (o.body)
        json["body"] = *o.body;
    for (const auto& [key, direction] : {std::pair{"up", o.up}, {"front", o.front}}) {
        if (direction)
            json[key] = to_list(*direction);
    }
    for (const auto& [name, place] : o.markers)
        json["markers"].push_back({{"name", name}, {"place", to_list(place)}});
    for (const ObjectRule& rule : o.ignored)
        json["ignored"].push_back({{"object", rule.object}, {"piece_vertex", rule.piece_vertex}});
    return json;
}

RiggingOptions get_rigging(const Json& json, const RigReader& reader) {
    RiggingOptions o{.stance = json.at("stance"), .naming = json.at("names"), .fingers = json.at("fingers")};
    o.symmetry = json.value("symmetry", o.symmetry);
    o.separates_limbs = json.value("separate_limbs", false);
    o.face_bones = json.value("face_bones", false);
    o.springs = json.value("springs", false);
    if (json.contains("body"))
        o.body = json["body"].get<BodyKind>();
    for (const auto& [key, direction] : {std::pair{"up", &o.up}, {"front", &o.front}}) {
        if (json.contains(key) && !from_list<Vec3>(json[key]).isZero())
            *direction = from_list<Vec3>(json[key]);
    }
    for (const Json& marker : json.at("markers"))
        o.markers.push_back({marker.at("name"), from_list<Vec3>(marker.at("place"))});
    for (const Json& rule : json.value("ignored", Json::array()))
        o.ignored.push_back(
            {rule.at("object"), ObjectUse::Ignored, -1, reader.integer(rule.at("piece_vertex"), -1, max_vertices)});
    return o;
}

Json put_similarity(const Transform& similarity) {
    return to_list(Eigen::Matrix<double, 12, 1>(similarity.affine().reshaped()));
}

/// The identity if the key is missing, as it is before version 3.
Transform get_similarity(const ArchiveReader& archive, const std::string& key) {
    Transform similarity = Transform::Identity();
    if (archive.document().contains(key))
        similarity.affine() = from_list<Eigen::Matrix<double, 12, 1>>(archive.document()[key]).reshaped(3, 4);
    const Mat3 gram = similarity.linear().transpose() * similarity.linear();
    archive.require(similarity.matrix().allFinite() && similarity.linear().determinant() > 0 &&
                        (gram / gram(0, 0)).isIdentity(1e-6),
                    "its placing is no rotation and scale");
    return similarity;
}

Json put_scan(const RawScan& scan, RigWriter& writer) {
    Json json{{"name", Example{scan.name, {}}.short_name()},
              {"mesh", writer.put(*scan.mesh)},
              {"subject", scan.subject},
              {"resizing", scan.resizing},
              {"failure", scan.failure},
              {"landmarks", Json::array()}};
    if (scan.gap_percent)
        json["gap_percent"] = *scan.gap_percent;
    for (const auto& [source, target] : scan.landmarks)
        json["landmarks"].push_back({source, target});
    return json;
}

RawScan get_scan(const Json& json, RigReader& reader, int template_vertices) {
    RawScan scan{.name = json.at("name"),
                 .mesh = std::make_shared<const Mesh>(reader.mesh(json.at("mesh"))),
                 .subject = json.at("subject"),
                 .resizing = std::clamp(json.at("resizing").get<double>(), 1e-12, 1e12),
                 .failure = json.at("failure")};
    if (json.contains("gap_percent"))
        scan.gap_percent = json["gap_percent"].get<double>();
    for (const Json& pair : json.at("landmarks"))
        scan.landmarks.push_back({reader.integer(pair.at(0), 0, template_vertices - 1),
                                  reader.integer(pair.at(1), 0, scan.mesh->vertex_count() - 1)});
    return scan;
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
        std::shared_ptr<const Eigen::VectorXf> confidence;
        if (example.contains("confidence")) {
            const std::vector<float> values = archive.get<float>(example["confidence"]);
            archive.require(count_of(values) == count_of(*positions) &&
                                std::ranges::all_of(values, [](float value) { return value >= 0 && value <= 1; }),
                            "an example's confidence does not fit the mesh");
            confidence = std::make_shared<const Eigen::VectorXf>(Eigen::VectorXf::Map(values.data(), count_of(values)));
        }
        project.examples.add(
            {example.at("name"), std::move(positions), example.at("enabled"), example.at("subject"), confidence});
    }
    get_settings(json.at("settings"), reader, project);
    project.rig = rig(json.at("rig"));
    for (const Json& entry : json.at("subject_rigs"))
        project.subject_rigs.push_back(std::make_shared<const Rig>(reader.rig(entry)));
    archive.require(project.subject_rigs.empty() ||
                        project.subject_rigs.size() == project.active_examples().subjects().size(),
                    "its rigs do not fit its subjects");
    project.transfer_source = rig(json.at("transfer_source"));
    project.template_rig = rig(json.value("template_rig", Json()));
    const int source_vertices = project.transfer_source ? project.transfer_source->mesh.vertex_count() : 0;
    for (const Json& pair : json.at("landmarks"))
        project.landmarks.push_back({reader.integer(pair.at(0), 0, source_vertices - 1),
                                     reader.integer(pair.at(1), 0, project.examples.mesh().vertex_count() - 1)});
    if (json.contains("rigging"))
        project.rigging = get_rigging(json["rigging"], reader);
    for (const Json& scan : json.value("scans", Json::array()))
        project.scans.push_back(get_scan(scan, reader, project.examples.mesh().vertex_count()));
    if (json.contains("scan_template"))
        project.scan_template = std::make_shared<const Mesh>(reader.mesh(json["scan_template"]));
    if (json.contains("rest_mesh"))
        project.rest_mesh = std::make_shared<const Mesh>(reader.mesh(json["rest_mesh"]));
    project.from_files = get_similarity(archive, "from_files");
    project.standing = get_similarity(archive, "standing");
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
    options.rest.reset();
    if (rest_example < 0)
        return options;
    const Points& rest = examples.positions(rest_example);
    const bool has_own_faces =
        rest_mesh && rest_mesh->vertex_count() == count_of(rest) && rest_mesh->positions.isApprox(rest);
    options.rest = has_own_faces ? *rest_mesh : reposed(examples.mesh(), rest);
    return options;
}

RiggingOptions Project::rigging_options() const {
    RiggingOptions options = rigging.value_or(RiggingOptions());
    options.bones = learning.bones;
    options.detail = detail;
    options.influences = learning.influences;
    options.method = learning.method;
    options.surface_weight = learning.surface_weight;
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
    move(project.template_rig);
    for (RawScan& scan : project.scans)
        scan.mesh = std::make_shared<const Mesh>(transformed(*scan.mesh, similarity));
    for (std::shared_ptr<const Mesh>* mesh : {&project.scan_template, &project.rest_mesh}) {
        if (*mesh)
            *mesh = std::make_shared<const Mesh>(transformed(**mesh, similarity));
    }
    project.from_files = similarity * project.from_files;
    const bool rotates = !(similarity.linear() / similarity.linear().col(0).norm()).isIdentity();
    project.standing = rotates ? Transform::Identity() : similarity * project.standing * similarity.inverse();
    if (project.rigging) {
        for (BodyMarker& marker : project.rigging->markers)
            marker.place = similarity * marker.place;
        for (std::optional<Vec3>* direction : {&project.rigging->up, &project.rigging->front}) {
            if (*direction)
                *direction = (similarity.linear() * **direction).normalized();
        }
    }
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
              {"reading_warnings", project.reading_warnings},
              {"from_files", put_similarity(project.from_files)},
              {"standing", put_similarity(project.standing)}};
    for (const Example& example : project.examples) {
        poll_cancellation();
        json["examples"].push_back({{"name", example.short_name()},
                                    {"enabled", example.enabled},
                                    {"subject", example.subject},
                                    {"positions", writer.put(*example.positions)}});
        if (example.confidence)
            json["examples"].back()["confidence"] =
                archive.put(std::span<const float>(example.confidence->data(), example.confidence->size()));
    }
    for (const auto& entry : project.subject_rigs)
        json["subject_rigs"].push_back(rig(entry));
    for (const auto& [source, target] : project.landmarks)
        json["landmarks"].push_back({source, target});
    if (project.rigging)
        json["rigging"] = put_rigging(*project.rigging);
    for (const RawScan& scan : project.scans)
        json["scans"].push_back(put_scan(scan, writer));
    if (project.template_rig)
        json["template_rig"] = rig(project.template_rig);
    if (project.scan_template)
        json["scan_template"] = writer.put(*project.scan_template);
    if (project.rest_mesh)
        json["rest_mesh"] = writer.put(*project.rest_mesh);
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
