#include "tests/support/check.h"

#include <map>

namespace marrow::testing {
namespace {

std::map<std::string, std::function<std::unique_ptr<QObject>()>>& test_classes() {
    static std::map<std::string, std::function<std::unique_ptr<QObject>()>> classes;
    return classes;
}

} // namespace

bool add_test_class(const char* name, const std::function<std::unique_ptr<QObject>()>& make) {
    return test_classes().emplace(name, make).second;
}

int run_test_class(int argc, char** argv) {
    const auto found = argc > 1 ? test_classes().find(argv[1]) : test_classes().end();
    if (found != test_classes().end())
        return QTest::qExec(found->second().get(), argc - 1, argv + 1);
    qWarning("Name one of these classes, and after it any options of Qt Test:");
    for (const auto& [name, make] : test_classes())
        qWarning("  %s", name.c_str());
    return 2;
}

QString refusal(const std::function<void()>& action) {
    try {
        action();
    } catch (const Error& error) {
        return QString::fromUtf8(error.what());
    }
    return {};
}

} // namespace marrow::testing
