#include "core/anatomy/standard_skeleton.h"
#include "core/base/rotation.h"
#include "core/base/words.h"
#include "core/io/gltf/glb.h"
#include "core/io/load/load_asset.h"
#include "core/io/project/project.h"
#include "core/jobs/presets.h"
#include "core/rig/edit/restructure.h"
#include "tests/support/character.h"
#include "tests/support/check.h"
#include "tests/support/people.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

using Json = nlohmann::json;

/// The person with two bones of hair, and shapes for the eyes and the mouth.
Rig avatar() {
    Rig rig = rigged_person();
    const int head = find_role(rig.skeleton, {BodyPart::Head});
    const Vec3 root = rig.skeleton[head].joint + Vec3(0, 0.1, -0.15);
    add_chain(rig.skeleton, head, BodyPart::Hair, Side::Centre,
              std::array<Vec3, 3>{root, root + Vec3(0, -0.15, -0.03), root + Vec3(0, -0.3, -0.05)});
    name_by_roles(rig.skeleton, Naming::Marrow);
    rig.clips.clear();
    MorphTargets morphs;
    for (const char* name : {"eyeBlinkLeft", "eyeBlinkRight", "Fcl_MTH_A", "armour"})
        morphs.push_back({name, {}, {count_of(morphs)}, {Vec3f(0, 0.01F, 0)}});
    rig.mesh.morphs = std::make_shared<const MorphTargets>(std::move(morphs));
    return rig;
}

struct Avatars {
    Glb write(const Rig& rig, const std::string& name, const ExportOptions& options = {}) {
        StagedFiles files;
        stage_export(rig, folder / name, options, files, warnings);
        files.commit();
        return Glb::parse(read_file(folder / name), name);
    }

    Rig read(const Glb& glb) {
        write_file(folder / "given.vrm", glb.to_glb());
        return load_rig(folder / "given.vrm", {}, warnings);
    }

    QString said() const { return QString::fromStdString(list_in_words(warnings, 99)); }

    Scratch folder;
    Warnings warnings;
};

int node_named(const Json& gltf, const std::string& name) {
    const Json& nodes = gltf["nodes"];
    return static_cast<int>(
        std::find_if(nodes.begin(), nodes.end(), [&](const Json& node) { return node["name"] == name; }) -
        nodes.begin());
}

int mesh_node(const Json& gltf) {
    return gltf["scenes"][0]["nodes"].back();
}

/// The avatar as VRM 0.x has it, facing -Z.
Glb first_version(Avatars& files, const Json& meta) {
    const Json bones = files.write(avatar(), "new.vrm").document["extensions"]["VRMC_vrm"]["humanoid"]["humanBones"];
    Glb glb = files.write(transformed(avatar(), Transform(from_rotation_vector({0, std::numbers::pi, 0}))), "old.glb");
    Json& old = glb.document["extensions"]["VRM"] = Json::parse(R"({
        "blendShapeMaster": {"blendShapeGroups": [
            {"name": "Joy", "presetName": "joy", "binds": [{"mesh": 0, "index": 3, "weight": 50}, {"mesh": -1, "index": 0}]},
            {"name": "Blush", "presetName": "unknown",
             "materialValues": [{"materialName": "material", "propertyName": "_Color", "targetValue": [1, 0, 0, 1]}]}]},
        "firstPerson": {"lookAtTypeName": "Bone", "lookAtVerticalUp": {"xRange": 80, "yRange": 12}},
        "secondaryAnimation": {"colliderGroups": [{"colliders": [{"offset": {"y": 0.1}, "radius": 0.09}]}],
            "boneGroups": [{"stiffiness": 0.7, "dragForce": 0.3, "center": -1, "colliderGroups": [0]}]},
        "materialProperties": [{"shader": "VRM/MToon", "vectorProperties": {"_ShadeColor": [0.5, 0.5, 0.5, 1]},
            "floatProperties": {"_ShadeShift": 0, "_ShadeToony": 0.5, "_OutlineWidthMode": 1, "_OutlineWidth": 0.2}}]})");
    old["meta"] = meta;
    for (const auto& [name, entry] : bones.items()) {
        if (name.find("Thumb") == std::string::npos)
            old["humanoid"]["humanBones"].push_back({{"bone", name}, {"node", entry["node"]}});
    }
    glb.document["materials"][0]["name"] = "material";
    old["secondaryAnimation"]["colliderGroups"][0]["node"] = node_named(glb.document, "head");
    old["secondaryAnimation"]["boneGroups"][0]["bones"] = {node_named(glb.document, "hair_01")};
    files.warnings.clear();
    return glb;
}

Vec3 left_upper_arm(const Rig& rig) {
    return (rig.skeleton[find_role(rig.skeleton, {BodyPart::Forearm, Side::Left})].joint -
            rig.skeleton[find_role(rig.skeleton, {BodyPart::UpperArm, Side::Left})].joint)
        .normalized();
}

} // namespace

class VrmTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void springs_and_expressions_run_in_three_vrm() {
        Avatars files;
        const ExportPreset& preset = *std::ranges::find(export_presets, "vrm", &ExportPreset::flag_word);
        files.write(avatar(), "a.vrm", preset_options(preset, avatar(), ".vrm"));
        QCOMPARE(run_program("node", {MARROW_SOURCE_DIR "/tests/tools/play_vrm.mjs", MARROW_NODE_MODULES,
                                      files.folder.name("a.vrm"), "hair_01"}),
                 "");
    }

    void an_avatar_of_rigid_parts_keeps_its_humanoid() {
        Avatars files;
        Glb glb = files.write(avatar(), "a.vrm");
        glb.document["nodes"][mesh_node(glb.document)].erase("skin");
        glb.document.erase("skins");
        const auto bones_of = [](const Glb& own) {
            return own.document["extensions"]["VRMC_vrm"]["humanoid"]["humanBones"].size();
        };
        QCOMPARE(bones_of(files.write(files.read(glb), "b.vrm")), bones_of(glb));
    }

    void a_new_avatar_has_its_authors_terms_or_a_warning() {
        Avatars files;
        const Json meta =
            files.write(avatar(), "a.vrm", {.author = "Ada \"A\"", .terms = {.allows_commercial_use = true}})
                .document["extensions"]["VRMC_vrm"]["meta"];
        QVERIFY(meta["authors"] == Json({"Ada \"A\""}) && meta["commercialUsage"] == "corporation" &&
                meta["allowRedistribution"] == false && files.warnings.empty());
        files.write(avatar(), "b.vrm");
        VERIFY_MENTIONS(files.said(), "no author");
    }

    void all_that_an_avatar_says_outlives_a_project() {
        Avatars files;
        Glb glb = files.write(avatar(), "a.vrm", {.springs = true, .author = "Ada"});
        Json& vrm = glb.document["extensions"]["VRMC_vrm"];
        vrm["meta"].update({{"modification", "allowModification"}, {"contactInformation", "By post"}});
        vrm["expressions"]["custom"]["Shine"] = {
            {"overrideBlink", "block"},
            {"morphTargetBinds", {{{"node", mesh_node(glb.document)}, {"index", 3}, {"weight", 0.25}}}},
            {"materialColorBinds", {{{"material", 0}, {"type", "color"}, {"targetValue", {1, 0, 0, 1}}}}}};
        vrm["firstPerson"]["meshAnnotations"] = {{{"node", mesh_node(glb.document)}, {"type", "both"}}};
        const Json roll{{"source", node_named(glb.document, "hand.L")}, {"rollAxis", "Y"}, {"weight", 0.5}};
        Json constraint{{"VRMC_node_constraint", {{"specVersion", "1.0"}, {"constraint", {{"roll", roll}}}}}};
        glb.document["nodes"][node_named(glb.document, "hair_01")]["extensions"] = constraint;

        Project project;
        project.rig = std::make_shared<const Rig>(files.read(glb));
        project.examples = ExampleSet(project.rig->mesh);
        const Rig rig = *parse_project(serialise_project(project), "a.marrow").rig;
        const Json again = files.write(rig, "b.vrm", {.terms = {.allows_redistribution = true}}).document;
        VERIFY_MENTIONS(files.said(), "keeps the terms that Ada gave it");
        for (const char* key : {"meta", "expressions", "firstPerson"})
            QVERIFY2(again["extensions"]["VRMC_vrm"][key].flatten().size() == vrm[key].flatten().size(), key);
        QVERIFY(again["extensions"]["VRMC_vrm"]["meta"] == vrm["meta"]);
        QVERIFY(again["extensions"]["VRMC_vrm"]["expressions"]["custom"]["Shine"]["morphTargetBinds"][0]["index"] == 3);
        constraint["VRMC_node_constraint"]["constraint"]["roll"]["source"] = node_named(again, "hand.L");
        QVERIFY(again["nodes"][node_named(again, "hair_01")]["extensions"] == constraint);
        const Json before = glb.document["extensions"]["VRMC_springBone"].flatten();
        const Json after = again["extensions"]["VRMC_springBone"].flatten();
        QCOMPARE(after.size(), before.size());
        for (const auto& [key, value] : before.items()) {
            if (value.is_number_float())
                VERIFY_BELOW(std::abs(value.get<double>() - after.at(key).get<double>()), 1e-5);
        }
    }

    void the_terms_outlive_a_new_rig_and_other_formats_or_are_missed() {
        Avatars files;
        const Glb given = files.write(avatar(), "a.vrm", {.author = "Ada", .terms = {.anyone_may_wear = true}});
        const Json& meta = given.document["extensions"]["VRMC_vrm"]["meta"];
        const Rig rig = files.read(given);
        QVERIFY(files.write(rig_mesh(rig.mesh).rig, "b.vrm").document["extensions"]["VRMC_vrm"]["meta"] == meta);
        const Glb plain = files.write(rig, "c.glb");
        VERIFY_MENTIONS(plain.document["asset"]["copyright"].get<std::string>().c_str(), "Ada");
        QVERIFY(files.write(files.read(plain), "d.vrm").document["extensions"]["VRMC_vrm"]["meta"] == meta);
        StagedFiles staged;
        stage_export(rig, files.folder / "e.fbx", {}, staged, files.warnings);
        VERIFY_MENTIONS(files.said(), "FBX does not hold the avatar's terms");
    }

    void an_old_avatar_is_turned_round_and_keeps_its_looks() {
        Avatars files;
        const Rig old = files.read(first_version(files, {{"author", "Ada"}}));
        const Glb glb = files.write(old, "a.vrm");
        const Rig rig = files.read(glb);
        VERIFY_BELOW((left_upper_arm(rig) - Vec3::UnitX()).norm(), 1e-3);
        VERIFY_BELOW(gap(Vec3(-1, 1, -1).asDiagonal() * rig.mesh.positions, old.mesh.positions), 1e-5);
        const Json& vrm = glb.document["extensions"]["VRMC_vrm"];
        QVERIFY(vrm["expressions"]["preset"]["happy"]["morphTargetBinds"] ==
                Json({{{"node", mesh_node(glb.document)}, {"index", 3}, {"weight", 0.5}}}));
        QVERIFY(vrm["expressions"]["custom"]["Blush"]["materialColorBinds"][0]["type"] == "color");
        QVERIFY(vrm["lookAt"]["rangeMapVerticalUp"] == Json({{"inputMaxValue", 80}, {"outputScale", 12}}));
        const Json& toon = glb.document["materials"][0]["extensions"]["VRMC_materials_mtoon"];
        QVERIFY(toon["shadingShiftFactor"] == -0.25 && toon["shadingToonyFactor"] == 0.75 &&
                toon["outlineWidthFactor"] == 0.002);
        VERIFY_BELOW(std::abs(toon["shadeColorFactor"][0].get<double>() - 0.214), 1e-3);
        QCOMPARE(count_of(rig.springs), 2);
        QVERIFY(rig.springs[1].stiffness == 0.7 &&
                rig.springs[1].collider_groups == std::vector{rig.colliders.at(0).group});
        VERIFY_BELOW(std::abs(rig.colliders[0].from.norm() - 0.1), 1e-5);
    }

    void old_terms_never_become_looser() {
        Avatars files;
        Glb glb = first_version(files, {{"author", "Ada"}, {"commercialUssageName", "Allow"}});
        for (const std::string licence :
             {"Redistribution_Prohibited", "CC0", "CC_BY", "CC_BY_NC", "CC_BY_SA", "CC_BY_NC_ND", "Other", ""}) {
            glb.document["extensions"]["VRM"]["meta"]["licenseName"] = licence;
            const Json meta = Json::parse(files.read(glb).mesh.surface->metadata.avatar)["meta"];
            const auto has = [&](const char* part) { return licence.find(part) != std::string::npos; };
            QVERIFY(meta["authors"] == Json({"Ada"}) && meta["avatarPermission"] == "onlyAuthor");
            QVERIFY(meta["commercialUsage"] == (has("NC") ? "personalNonProfit" : "personalProfit"));
            QVERIFY(meta["allowRedistribution"] == has("CC") &&
                    (meta["creditNotation"] == "unnecessary") == has("CC0"));
            QCOMPARE(meta["modification"] == "allowModificationRedistribution", has("CC") && !has("SA") && !has("ND"));
        }
        VERIFY_MENTIONS(files.said(), "the stricter are kept");
    }

    void any_humanoid_gets_the_stance_and_the_parents_that_vrm_demands() {
        Avatars files;
        Rig rig = transformed(stood_up(avatar(), Stance::A, "a"), Transform(from_rotation_vector({0, 2, 0})));
        Skeleton skeleton = rig.skeleton;
        skeleton[find_bone(skeleton, "foot.L")].parent = 0;
        skeleton[find_bone(skeleton, "thigh.R")].parent = find_bone(skeleton, "spine_01");
        replace_skeleton(rig, skeleton, all_indices(rig.bone_count()));
        rig = files.read(files.write(rig, "a.vrm", {.author = "Ada"}));
        VERIFY_BELOW((left_upper_arm(rig) - Vec3::UnitX()).norm(), 1e-3);
        for (const auto& [child, parent] : {std::pair{"foot.L", "shin.L"}, {"thigh.R", "hips"}})
            QCOMPARE(rig.skeleton[find_bone(rig.skeleton, child)].parent, find_bone(rig.skeleton, parent));
        VERIFY_MENTIONS(files.said(), "foot.L and thigh.R");
    }
};

MARROW_TEST_CLASS(VrmTest);
#include "vrm_test.moc"
