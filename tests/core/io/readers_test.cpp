#include "core/io/bytes.h"
#include "core/io/export.h"
#include "core/io/load/load_examples.h"
#include "core/io/mesh/mesh_formats.h"
#include "core/io/text.h"
#include "tests/support/check.h"
#include "tests/support/shapes.h"

using namespace marrow;
using namespace marrow::testing;

namespace {

const std::string quad_obj = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 .5\nf 1 2 3 4\n";
const std::string quad_off = "OFF\n4 1 0\n0 0 0\n1 0 0\n1 1 0\n0 1 .5\n4 0 1 2 3\n";

std::string ply_header(const std::string& format, const std::string& coordinate, const std::string& index) {
    return "ply\nformat " + format + " 1.0\nelement vertex 4\nproperty " + coordinate + " x\nproperty " + coordinate +
           " y\nproperty " + coordinate + " z\nelement face 1\nproperty list uchar " + index +
           " vertex_indices\nend_header\n";
}

const std::string quad_ply = ply_header("ascii", "float", "int") + "0 0 0\n1 0 0\n1 1 0\n0 1 .5\n4 0 1 2 3\n";

template <class Coordinate, class Index>
std::string binary_ply(const std::string& coordinate, const std::string& index, bool big_endian) {
    std::string bytes = ply_header(big_endian ? "binary_big_endian" : "binary_little_endian", coordinate, index);
    const auto put = [&](auto value) {
        append(bytes, value);
        if (big_endian)
            std::reverse(bytes.end() - sizeof value, bytes.end());
    };
    for (const double value : {0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 0.5})
        put(static_cast<Coordinate>(value));
    bytes += '\4';
    for (const int corner : {0, 1, 2, 3})
        put(static_cast<Index>(corner));
    return bytes;
}

std::string replaced(const std::string& text, const char* from, const char* to) {
    return QByteArray::fromStdString(text).replace(from, to).toStdString();
}

std::string utf16(const std::string& text, bool big_endian) {
    std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
    for (const char c : text)
        bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    return bytes;
}

Mesh read_as(const std::string& name, const std::string& bytes, Warnings* warnings = nullptr) {
    const Scratch folder;
    Warnings ignored;
    write_file(folder / name, bytes);
    return load_mesh(folder / name, {}, warnings != nullptr ? *warnings : ignored);
}

bool is_the_quad(const Mesh& mesh) {
    return mesh.vertex_count() == 4 && mesh.positions.col(3) == Vec3(0, 1, 0.5) &&
           mesh.surface->corners == std::vector{0, 1, 2, 3};
}

} // namespace

class ReadersTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void text_is_read_however_it_was_saved() {
        for (const auto& [name, text] : {std::pair{"a.obj", quad_obj}, {"a.OFF", quad_off}, {"a.Ply", quad_ply}}) {
            for (const std::string& bytes :
                 {text, "\xEF\xBB\xBF" + text, replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"),
                  replaced(text, " ", " \t"), utf16(text, false), utf16(text, true), text.substr(0, text.size() - 1),
                  replaced(text, ".5", "+5E-1")})
                QVERIFY2(is_the_quad(read_as(name, bytes)), bytes.c_str());
        }
        QVERIFY(is_the_quad(read_as("a.off", replaced(quad_off, "OFF\n", "# made by hand\nOFF\n# counts\n"))));
        QVERIFY(is_the_quad(read_as("a.obj", replaced(quad_obj, "f 1 2 3 4", "f -4 -3 \\\n -2 -1 # relative"))));
    }

    void binary_ply_has_any_order_and_types() {
        for (const bool big_endian : {false, true}) {
            QVERIFY(is_the_quad(read_as("a.ply", binary_ply<float, std::int32_t>("float", "int", big_endian))));
            QVERIFY(is_the_quad(read_as("a.ply", binary_ply<double, std::uint16_t>("float64", "ushort", big_endian))));
        }
    }

    void binary_ply_data_may_start_with_any_byte() {
        std::string bytes = binary_ply<float, std::int32_t>("float", "int", false);
        const std::size_t data = bytes.find("end_header\n") + 11;
        for (int first = 0; first < 256; ++first) {
            bytes[data] = static_cast<char>(first);
            Warnings warnings;
            QVERIFY(is_the_quad(parse_ply(bytes, "a.ply", warnings)));
        }
    }

    void stl_is_welded_and_points_need_no_faces() {
        const std::string facet =
            "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\n";
        QCOMPARE(
            read_as("a.stl", "solid a\n" + facet + replaced(facet, "0 1 0", "0 -1 0") + "endsolid a\n").vertex_count(),
            4);
        QVERIFY(read_as("a.obj", "v 0 0 0\nv 1 2 3\n").triangles().empty());
    }

    void a_missing_material_is_only_a_warning() {
        Warnings warnings;
        QVERIFY(is_the_quad(read_as("a.obj", "mtllib gone.mtl\nusemtl fur\n" + quad_obj, &warnings)));
        VERIFY_MENTIONS(warnings.at(0).c_str(), "gone.mtl");
    }

    void damage_is_refused_with_the_file_the_line_and_the_cause() {
        const auto message = [](const char* name, const std::string& bytes) {
            return refusal([&] { read_as(name, bytes); });
        };
        VERIFY_MENTIONS(message("a.obj", replaced(quad_obj, "1 1 0", "1 nan 0")),
                        "a.obj, line 3: \"nan\" is not a finite number");
        VERIFY_MENTIONS(message("a.obj", replaced(quad_obj, "3 4", "3 5")), "a.obj, line 5: a face uses vertex 5");
        VERIFY_MENTIONS(message("a.obj", replaced(quad_obj, ".5", "0,5")), "line 4: \"0,5\" has a comma");
        VERIFY_MENTIONS(message("a.obj", "v 0 0 0\nv 1 0"), "cut short");
        VERIFY_MENTIONS(message("a.off", replaced(quad_off, "2 3", "2 4")),
                        "a.off, line 7: the index 4 is out of range");
        VERIFY_MENTIONS(message("a.off", replaced(quad_off, "4 1 0", "4000000000 1 0")), "more than the file can hold");
        VERIFY_MENTIONS(message("a.ply", replaced(quad_ply, "vertex 4", "vertex 999999999")),
                        "more than the file holds");
        VERIFY_MENTIONS(message("a.stl", "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\n"), "cut short");
        VERIFY_MENTIONS(message("a.obj", ""), "a.obj: is empty");
        VERIFY_MENTIONS(message("a.max", "x"), "a.max: is not in a mesh format");
    }

    void every_truncation_of_a_counted_format_is_refused() {
        const Scratch folder;
        std::vector<std::pair<std::string, std::string>> files{
            {"a.ply", binary_ply<float, std::int32_t>("float", "int", true)}};
        for (const std::string name : {"a.glb", "a.fbx", "a.dae"})
            files.emplace_back(name, read_file(export_rig(tube(2, 2, 4), folder / name).back()));
        for (const auto& [name, bytes] : files) {
            // FBX ends in a footer that holds nothing.
            const std::size_t whole = bytes.size() - (name == "a.fbx" ? 200 : name == "a.dae" ? 3 : 0);
            for (std::size_t size = 1; size < whole; size += 1 + whole / 60)
                VERIFY_MENTIONS(refusal([&, n = name, b = bytes] { read_as(n, b.substr(0, size)); }), name.c_str());
        }
    }

    void mutated_files_are_read_or_refused_but_never_crash() {
        Dice dice(1);
        int refused = 0;
        for (const auto& [parse, original] : {std::pair{&parse_obj, quad_obj},
                                              {&parse_off, quad_off},
                                              {&parse_ply, quad_ply},
                                              {&parse_ply, binary_ply<float, std::int32_t>("float", "int", false)}}) {
            for (int trial = 0; trial < 1500; ++trial) {
                std::string bytes = original;
                for (int edits = 1 + dice.below(3); edits > 0; --edits)
                    bytes.replace(dice.below(count_of(bytes)), dice.below(2), 1,
                                  dice.chance(0.7) ? "0123456789-. \n/e"[dice.below(16)]
                                                   : static_cast<char>(dice.below(256)));
                Warnings warnings;
                Mesh mesh;
                refused += refusal([&, read = parse] { mesh = read(bytes, "a", warnings); }).isEmpty() ? 0 : 1;
                QVERIFY(mesh.positions.allFinite() && std::ranges::all_of(mesh.surface->corners, [&](int v) {
                            return v >= 0 && v < mesh.vertex_count();
                        }));
            }
        }
        QVERIFY(refused > 1000 && refused < 6000);
    }

    void any_bytes_become_valid_utf8() {
        Dice dice(2);
        for (int trial = 0; trial < 500; ++trial) {
            std::string bytes(1 + dice.below(6), ' ');
            for (char& c : bytes)
                c = static_cast<char>(0x70 + dice.below(0x90));
            QVERIFY(QByteArrayView(valid_utf8(bytes)).isValidUtf8());
        }
        QCOMPARE(valid_utf8("L\xF6we"), "Löwe");
    }

    void folders_and_sequences_come_in_natural_order() {
        const Scratch folder;
        const std::vector<Path> files =
            write_examples(examples_of(with_random_clip(tube(2, 3, 6), 12, 0.5)), folder.path());
        export_rig(tube(2), folder / "rig.glb");
        for (const Path& path : {folder.path(), folder / "pose##.obj", folder / "pose%d.obj"})
            QVERIFY(expand_paths({&path, 1}) == files);
    }

    void poses_in_scene_formats_are_matched_by_corner() {
        const Scratch folder;
        const ExampleSet examples = examples_of(with_random_clip(tube(2, 3, 6), 3, 0.5));
        for (const std::string extension : {".glb", ".fbx", ".dae"}) {
            std::vector<Path> files;
            for (const Example& example : examples)
                files.push_back(export_rig({{*example.positions, examples.mesh().surface}, {}, {}},
                                           folder / (example.name + extension))
                                    .back());
            Warnings warnings;
            const ExampleSet loaded = load_examples(files, {}, warnings);
            QCOMPARE(loaded.mesh().vertex_count(), examples.mesh().vertex_count());
            VERIFY_BELOW(unordered_gap(loaded.positions(2), examples.positions(2)), 1e-5);
        }
    }

    void meshes_that_do_not_correspond_point_to_transfer() {
        const Scratch folder;
        ExampleSet examples(small_fox().mesh);
        std::vector<int> order = all_indices(small_fox().mesh.vertex_count());
        examples.add("a", small_fox().mesh.positions);
        std::ranges::shuffle(order, std::mt19937(1));
        examples.add("b", gather(small_fox().mesh.positions, order));
        Warnings warnings;
        const QString message = refusal([&] { load_examples(write_examples(examples, folder.path()), {}, warnings); });
        VERIFY_MENTIONS(message, "pose1.obj: its vertices do not correspond");
        VERIFY_MENTIONS(message, "transfer");
    }

    void a_size_that_a_body_could_have_is_only_doubted() {
        const Scratch folder;
        const ExampleSet poses = examples_of(with_random_clip(tube(3), 2, 0.6));
        const std::vector<Path> files = write_examples(poses, folder / "ann");
        const std::array subjects{folder / "ann", folder / "bob"};
        for (const double scale : {0.01, 1 / 2.54, 2.54, 10.0}) {
            const std::array mixed{
                files[0], write_examples(transformed(poses, Transform(Eigen::Scaling(scale))), folder / "bob")[1]};
            Warnings warnings;
            const QString message = refusal([&] { load_examples(mixed, {}, warnings); });
            QCOMPARE(message.isEmpty(), scale > 0.3 && scale < 3);
            VERIFY_MENTIONS(message.isEmpty() ? QString::fromStdString(warnings.at(0)) : message, "another unit");
            warnings.clear();
            QCOMPARE(load_subjects(subjects, {}, warnings).size(), 4);
            VERIFY_MENTIONS(QString::fromStdString(warnings.at(0)), "bob may be in another unit");
        }
    }

    void a_subject_in_another_vertex_order_is_refused() {
        const Scratch folder;
        const Mesh mesh = tube(3).mesh;
        std::vector<int> order = all_indices(mesh.vertex_count());
        std::ranges::shuffle(order, std::mt19937(1));
        for (const auto& [name, positions] :
             {std::pair{"ann", mesh.positions}, {"bob", gather(mesh.positions, order)}}) {
            ExampleSet examples(mesh);
            examples.add(name, positions);
            write_examples(examples, folder / name);
        }
        Warnings warnings;
        VERIFY_MENTIONS(refusal([&] {
                            load_subjects(std::array{folder / "ann", folder / "bob"}, {}, warnings);
                        }),
                        "bob: its vertices do not correspond");
    }

    void up_axis_and_unit_are_applied() {
        const Scratch folder;
        write_file(folder / "a.obj", quad_obj);
        Warnings warnings;
        VERIFY_BELOW(
            (load_mesh(folder / "a.obj", {{UpAxis::Z, 0.01}}, warnings).positions.col(3) - Vec3(0, 0.005, -0.01))
                .norm(),
            1e-12);
    }
};

MARROW_TEST_CLASS(ReadersTest);
#include "readers_test.moc"
