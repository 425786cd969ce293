#include "core/io/assimp/assimp_export.h"
#include "core/io/text.h"
#include "core/io/writers.h"

namespace marrow {
namespace {

/// Replaces the first stretch from `open` to `close`, both included.
void replace_element(std::string& xml, const std::string& open, const std::string& close, const std::string& with) {
    const std::size_t start = xml.find(open);
    if (const std::size_t end = xml.find(close, start); end != std::string::npos)
        xml.replace(start, end + close.size() - start, with);
}

} // namespace

void write_collada(ExportJob& job) {
    Rig rig = job.rig;
    rig.clips = on_one_timeline(rig.clips);
    const ExportScene scene(rig, split_into_primitives(rig.mesh, false),
                            {.texture_file = [&](const Texture& texture) { return job.texture_beside(texture); }});
    std::string xml = scene.run_exporter("collada", to_text(job.path));

    constexpr std::array up_axes{"<up_axis>X_UP</up_axis>", "<up_axis>Y_UP</up_axis>", "<up_axis>Z_UP</up_axis>"};
    const Space& space = job.options.space;
    replace_element(xml, "<unit ", "/>",
                    R"(<unit name="unit" meter=")" + format_number(space.metres_per_unit) + R"(" />)");
    replace_element(xml, "<up_axis>", "</up_axis>", up_axes[static_cast<int>(space.up) % 3]);
    // Assimp doubles the clip's name.
    for (const Clip& clip : rig.clips) {
        const std::string doubled = '"' + clip.name + '_' + clip.name + '"';
        for (std::size_t at = 0; (at = xml.find(doubled, at)) != std::string::npos;)
            xml.erase(at + 1, clip.name.size() + 1);
    }
    // So that equal rigs give equal bytes.
    replace_element(xml, "<created>", "</created>", "<created>1970-01-01T00:00:00</created>");
    replace_element(xml, "<modified>", "</modified>", "<modified>1970-01-01T00:00:00</modified>");
    job.files.add(job.path, xml);
}

} // namespace marrow
