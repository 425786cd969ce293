#include "tests/support/check.h"

#include <QCoreApplication>

int main(int argc, char** argv) {
    const QCoreApplication application(argc, argv);
    return marrow::testing::run_test_class(argc, argv);
}
