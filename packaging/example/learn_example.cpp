#include <marrow/export.h>
#include <marrow/learn.h>
#include <marrow/load.h>

#include <iostream>

int main(int argc, char** argv) try {
    if (argc != 3) {
        std::cerr << "usage: learn_example POSES RIG.glb\n";
        return 2;
    }
    marrow::Warnings warnings;
    const marrow::ExampleSet examples = marrow::load_examples(std::array{marrow::Path(argv[1])}, {}, warnings);
    const marrow::Rig rig = marrow::learn_rig(examples, {.bones = 20});
    marrow::export_rig(rig, argv[2]);
    std::cout << "The root is " << rig.skeleton[0].name << ".\n";
} catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
}
