#pragma once

#include "core/base/error.h"

#include <QTemporaryDir>
#include <QTest>

#include <functional>

/// Lets one program hold many test classes: `marrow_tests Name` runs that one.
namespace marrow::testing {

bool add_test_class(const char* name, const std::function<std::unique_ptr<QObject>()>& make);

int run_test_class(int argc, char** argv);

/// The message of the Error that `action` throws, or nothing if it throws none.
QString refusal(const std::function<void()>& action);

/// A folder that is removed afterwards. Its name has spaces and letters outside ASCII, as users' do.
class Scratch {
public:
    std::filesystem::path operator/(const std::string& name) const { return path() / to_path(name); }
    std::filesystem::path path() const { return to_path(folder_.path().toStdString()); }
    QString name(const QString& file) const { return folder_.filePath(file); }

private:
    QTemporaryDir folder_{QDir::tempPath() + "/Löwe 獅子 XXXXXX"};
};

} // namespace marrow::testing

#define MARROW_TEST_CLASS(Class)                                                                                       \
    [[maybe_unused]] static const bool has_##Class =                                                                   \
        marrow::testing::add_test_class(#Class, [] { return std::make_unique<Class>(); })

/// Prints both sides when it fails. It also fails for NaN.
#define VERIFY_BELOW(value, limit) QCOMPARE_LT(static_cast<double>(value), static_cast<double>(limit))

#define VERIFY_MENTIONS(text, part)                                                                                    \
    QVERIFY2(QString(text).contains(part), qPrintable("the message was: " + QString(text)))
