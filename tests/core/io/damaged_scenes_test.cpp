#include "core/io/assimp/fbx_objects.h"
#include "core/io/bytes.h"
#include "core/io/export.h"
#include "core/io/scene/read_scene.h"
#include "tests/support/character.h"
#include "tests/support/check.h"

#include <QRegularExpression>

using namespace marrow;
using namespace marrow::testing;

namespace {

std::string exported(const std::string& name) {
    const Scratch folder;
    export_rig(with_random_clip(tube(2, 2, 4), 3, 0.5), folder / name);
    return read_file(folder / name);
}

/// The refusal, if there is one.
QString read_into(Asset& asset, const std::string& bytes, const std::string& name) {
    Warnings warnings;
    return refusal([&] { asset = asset_from_scene(read_scene(bytes, name, warnings), name, warnings); });
}

/// A file of version 7400, as a big-endian machine writes it. Only records with children say where they end.
void write_big_endian(const FbxNode& node, std::string& out) {
    const auto swapped = [](std::string bytes, std::ptrdiff_t size) {
        for (auto word = bytes.begin(); word != bytes.end(); word += size)
            std::reverse(word, word + size);
        return bytes;
    };
    const std::size_t start = out.size();
    out += std::string(12, '\0') + static_cast<char>(node.name.size()) + node.name;
    for (const auto& [type, bytes] : node.properties) {
        out += type;
        if (type == 'S' || type == 'R')
            out += swapped(bytes.substr(0, 4), 4) + bytes.substr(4);
        else if (type >= 'a')
            out += swapped(bytes.substr(0, 12), 4) + swapped(bytes.substr(12), type == 'd' || type == 'l' ? 8 : 4);
        else
            out += swapped(bytes, std::ssize(bytes));
    }
    for (const FbxNode& child : node.children)
        write_big_endian(child, out);
    std::string header;
    for (const std::size_t number : {node.children.empty() ? 0 : out.size(), node.properties.size()})
        append(header, static_cast<std::uint32_t>(number));
    out.replace(start, header.size(), swapped(header, 4));
}

} // namespace

class DamagedScenesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void an_fbx_may_have_any_byte_order_ending_and_type_of_number() {
        const std::string plain = exported("a.fbx");
        Asset expected;
        QCOMPARE(read_into(expected, plain, "a.fbx"), "");
        FbxFile file = parse_fbx(plain, "a.fbx");
        file.root.child("GlobalSettings").set("Flags", "", "", "", {{'Z', "\xFF"}, {'B', "\1"}});
        std::string big = plain.substr(0, 22) + std::string("\1\0\0\x1C\xE8", 5);
        for (const FbxNode& node : file.root.children)
            write_big_endian(node, big);
        for (const std::string& bytes :
             {serialise_fbx(file), big, big + std::string(5, '\0'), big + std::string(99, '\xFA')}) {
            Asset asset;
            QCOMPARE(read_into(asset, bytes, "a.fbx"), "");
            QCOMPARE(asset.mesh.positions, expected.mesh.positions);
            QCOMPARE(asset.rig->clips.at(0).keys.size(), 3);
        }
        VERIFY_MENTIONS(read_into(expected, big.substr(0, big.size() - 200), "a.fbx"), "cut short");
    }

    void a_mutated_fbx_is_read_or_refused() {
        const std::string original = exported("a.fbx");
        Dice dice(1);
        int refused = 0;
        for (int trial = 0; trial < 1500; ++trial) {
            std::string bytes = original;
            for (int edits = 1 + dice.below(3); edits > 0; --edits)
                bytes[dice.below(count_of(bytes))] = static_cast<char>(dice.below(256));
            Asset asset;
            refused += read_into(asset, bytes, "a.fbx").isEmpty() ? 0 : 1;
            QVERIFY(asset.mesh.positions.allFinite());
        }
        QVERIFY(refused > 200 && refused < 1400);
    }

    void collada_with_any_number_damaged_is_read_or_refused() {
        const QString original = QString::fromStdString(exported("a.dae"));
        const Scratch folder;
        Asset asset;
        const auto refusal_of = [&](const QString& text) { // Assimp opens Collada by its name.
            write_file(folder / "a.dae", text.toStdString());
            return read_into(asset, text.toStdString(), to_text(folder / "a.dae"));
        };
        QCOMPARE(refusal_of(original), "");
        QList<QRegularExpressionMatch> numbers;
        for (const QRegularExpressionMatch& match :
             QRegularExpression("(?<=[ >\"])[0-9]+(?=[ <\"])").globalMatch(original))
            numbers.append(match);
        Dice dice(2);
        int refused = 0;
        for (int trial = 0; trial < 1500; ++trial) {
            const QRegularExpressionMatch& number = numbers[dice.below(count_of(numbers))];
            const QString damage = std::array{"", "9999", "-1", "7u", "0", "2000000000", "1 1", "17"}[dice.below(8)];
            const QString text = QString(original).replace(number.capturedStart(), number.capturedLength(), damage);
            refused += refusal_of(text).isEmpty() ? 0 : 1;
            QVERIFY(asset.mesh.positions.allFinite());
        }
        QVERIFY2(refused > 300 && refused < 1400, QByteArray::number(refused));
    }
};

MARROW_TEST_CLASS(DamagedScenesTest);
#include "damaged_scenes_test.moc"
