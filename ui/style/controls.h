#pragma once

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>
#include <QSlider>
#include <QToolButton>

#include <filesystem>
#include <functional>

/// Small makers of the controls that every panel uses. A name is an object name, by which tests find a control.
namespace marrow::ui {

QString to_qt(const std::string& text);
QString to_qt(const std::filesystem::path& path);
std::filesystem::path from_qt(const QString& path);

QString capitalised(const std::string& words);

/// As "0.25%".
QString percent_text(double value);

/// @param role heading, hint or title, as in resources/theme.qss; or none.
QLabel* make_label(const QString& text, const char* role = "");

QPushButton* make_button(const QString& name, const QString& text, const QString& tip,
                         const std::function<void()>& on_click, bool primary = false);

/// Shows the action's icon, and is named as it is.
QToolButton* make_tool_button(QAction* action);

QSlider* make_slider(const QString& name, int low, int high, const QString& tip);
QComboBox* make_choice(const QString& name, const QStringList& choices, const QString& tip);

struct ActionText {
    QString name;
    QString text;
    QString tip{};
    QKeySequence shortcut{};
    QString icon{};
};

/// An action of `owner` whose tooltip shows its shortcut.
QAction* make_action(QWidget* owner, const ActionText& text, const std::function<void()>& on_trigger);

/// A null widget stands for stretch.
QHBoxLayout* make_row(std::initializer_list<QWidget*> widgets, int spacing = 6);

/// The layout of a side panel.
QVBoxLayout* make_column(QWidget* panel, int margin = 10);

/// Sets a control to follow the document, without that counting as the user's doing.
template <class Widget, class Setter, class Value>
void set_quietly(Widget* widget, Setter setter, const Value& value) {
    const QSignalBlocker blocker(widget);
    (widget->*setter)(value);
}

} // namespace marrow::ui
