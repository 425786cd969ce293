#include "ui/style/controls.h"

#include "core/base/error.h"
#include "ui/style/theme.h"

#include <QAction>
#include <QWheelEvent>

namespace marrow::ui {

namespace {

/// The wheel scrolls what the choice is in. A choice that it changed in passing would be an edit by accident.
class Choice : public QComboBox {
protected:
    void wheelEvent(QWheelEvent* event) override { event->ignore(); }
};

} // namespace

QString capitalised(const std::string& words) {
    return to_qt(words).left(1).toUpper() + to_qt(words).mid(1);
}

QString to_qt(const std::string& text) {
    return QString::fromStdString(text);
}

QString to_qt(const std::filesystem::path& path) {
    return to_qt(to_text(path));
}

std::filesystem::path from_qt(const QString& path) {
    return to_path(path.toStdString());
}

QString percent_text(double value) {
    return QString::number(value, 'f', value < 0.1 ? 3 : 2) + "%";
}

QLabel* make_label(const QString& text, const char* role) {
    auto* label = new QLabel(text);
    label->setProperty("role", role);
    label->setTextFormat(Qt::PlainText);
    label->setWordWrap(QString(role) == "hint");
    return label;
}

QPushButton* make_button(const QString& name, const QString& text, const QString& tip,
                         const std::function<void()>& on_click, bool primary) {
    auto* button = new QPushButton(text);
    button->setObjectName(name);
    button->setToolTip(tip);
    button->setProperty("role", primary ? "primary" : "");
    button->setFocusPolicy(Qt::TabFocus); // Space then still plays, instead of pressing the last button again.
    QObject::connect(button, &QPushButton::clicked, button, on_click);
    return button;
}

QToolButton* make_tool_button(QAction* action) {
    auto* button = new QToolButton;
    button->setDefaultAction(action);
    button->setObjectName(action->objectName());
    button->setIconSize({19, 19});
    return button;
}

QSlider* make_slider(const QString& name, int low, int high, const QString& tip) {
    auto* slider = new QSlider(Qt::Horizontal);
    slider->setObjectName(name);
    slider->setRange(low, high);
    slider->setToolTip(tip);
    return slider;
}

QComboBox* make_choice(const QString& name, const QStringList& choices, const QString& tip) {
    auto* box = new Choice;
    box->setObjectName(name);
    box->addItems(choices);
    box->setToolTip(tip);
    box->setFocusPolicy(Qt::TabFocus);
    return box;
}

QAction* make_action(QWidget* owner, const ActionText& text, const std::function<void()>& on_trigger) {
    auto* action = new QAction(icon(text.icon), text.text, owner);
    action->setObjectName(text.name);
    action->setShortcut(text.shortcut);
    action->setIconVisibleInMenu(false);
    const QString keys = text.shortcut.isEmpty() ? "" : "  (" + text.shortcut.toString(QKeySequence::NativeText) + ")";
    action->setToolTip((text.tip.isEmpty() ? action->iconText() : text.tip) + keys);
    QObject::connect(action, &QAction::triggered, action, on_trigger);
    owner->addAction(action);
    return action;
}

QHBoxLayout* make_row(std::initializer_list<QWidget*> widgets, int spacing) {
    auto* row = new QHBoxLayout;
    row->setSpacing(spacing);
    row->setContentsMargins({});
    for (QWidget* widget : widgets) {
        if (widget == nullptr)
            row->addStretch();
        else
            row->addWidget(widget);
    }
    return row;
}

QVBoxLayout* make_column(QWidget* panel, int margin) {
    auto* column = new QVBoxLayout(panel);
    column->setContentsMargins(margin, margin, margin, margin);
    column->setSpacing(margin == 0 ? 0 : 7);
    return column;
}

} // namespace marrow::ui
