// Tries what differs on Windows. It stands apart from the tests, as it must link without Qt: see
// .ci/compile_for_windows.

#include "core/base/error.h"
#include "core/base/system/system.h"
#include "core/io/files.h"
#include "core/numerics/float_product.h"

#include <cmath>
#include <iostream>

using namespace marrow;

namespace {

bool holds(const char* claim, bool is_true) {
    std::cout << (is_true ? "ok      " : "FAILED  ") << claim << '\n';
    return is_true;
}

bool keeps_old_file_until_commit(const Path& path) {
    write_file(path, "old\r\n\x1A");
    StagedFiles files;
    files.add(path, "new\n");
    const bool was_whole = read_file(path) == "old\r\n\x1A";
    files.commit();
    return was_whole && read_file(path) == "new\n";
}

bool multiplies_as_eigen_does() {
    const Eigen::MatrixXf a = Eigen::MatrixXf::Random(Eigen::Index{2} * tile_rows, 37);
    const Eigen::MatrixXf b = Eigen::MatrixXf::Random(37, 11);
    return multiply(a, b).isApprox(a.lazyProduct(b));
}

} // namespace

int main(int count, char** values) try {
    const std::string name = os::utf8_arguments(count, values).at(1);
    bool passed = holds("an argument arrives as UTF-8", name == "Zoë 猫.obj");
    passed &= holds("a file of that name is replaced whole", keeps_old_file_until_commit(to_path(name)));
    passed &= holds("an existing file is not created again", os::create_file(to_path(name)) == nullptr);
    passed &= holds("the free memory is known", std::isfinite(os::available_memory()) && os::peak_memory() > 0);
    passed &= holds("this process has not ended", !os::has_ended(os::process_id()));
    passed &= holds("the vectorised product is right", multiplies_as_eigen_does());
    return passed ? 0 : 1;
} catch (const std::exception& error) {
    std::cout << error.what() << '\n';
    return 1;
}
