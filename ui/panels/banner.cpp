#include "ui/panels/banner.h"

#include "ui/style/controls.h"

#include <QEvent>
#include <QStyle>
#include <QTimer>

namespace marrow::ui {

Banner::Banner(Workbench& bench, QWidget* parent, QWidget* over) : QFrame(parent), over_(over) {
    setObjectName("banner");
    parent->installEventFilter(this);
    over->installEventFilter(this);
    QLabel* text = make_label({});
    text->setObjectName("notice");
    text->setWordWrap(true);
    text->setTextInteractionFlags(Qt::TextSelectableByMouse);
    const auto shown = std::make_shared<Notice>();
    const auto answer = [this, shown](std::function<void()> Notice::*choice) {
        return [this, shown, choice] {
            hide();
            (std::exchange(*shown, {}).*choice)();
        };
    };
    QPushButton* button = make_button("notice_action", {}, {}, answer(&Notice::action), true);
    QPushButton* discard = make_button("notice_discard", tr("Discard"), {}, answer(&Notice::discard));
    QHBoxLayout* row =
        make_row({text, button, discard,
                  make_tool_button(make_action(this, {.name = "close_notice", .text = tr("Close"), .icon = "close"},
                                               [this] { hide(); }))});
    row->setContentsMargins(12, 6, 6, 6);
    row->setStretch(0, 1);
    setLayout(row);
    hide();

    auto* timer = new QTimer(this);
    timer->setSingleShot(true);
    connect(timer, &QTimer::timeout, this, &QWidget::hide);
    connect(&bench, &Workbench::noticed, this, [=, this](const Notice& notice) {
        setProperty("severity", std::array{"done", "warning", "error"}[static_cast<int>(notice.severity)]);
        style()->unpolish(this);
        style()->polish(this);
        text->setText(notice.text);
        button->setText(notice.action_text);
        button->setVisible(notice.action != nullptr);
        discard->setVisible(notice.discard != nullptr);
        *shown = notice;
        timer->stop();
        if (notice.severity == Notice::Severity::Done && !notice.action)
            timer->start(std::chrono::seconds(6));
        show();
        float_into_place();
    });
    const auto move_on = [this, shown] {
        if (!shown->discard)
            hide();
    };
    connect(&bench.document, &Document::replaced, this, move_on);
    connect(&bench.document.history(), &QUndoStack::indexChanged, this, move_on);
}

bool Banner::eventFilter(QObject* /*watched*/, QEvent* event) {
    if (event->type() == QEvent::Resize || event->type() == QEvent::Show || event->type() == QEvent::Hide)
        QMetaObject::invokeMethod(this, &Banner::float_into_place, Qt::QueuedConnection);
    return false;
}

void Banner::float_into_place() {
    constexpr int inset = 8;
    constexpr int widest = 900; // A longer line is hard to read.
    const QRect room =
        over_->isVisible() ? QRect(over_->mapTo(parentWidget(), QPoint()), over_->size()) : parentWidget()->rect();
    const int width = std::min(widest, room.width() - 2 * inset);
    layout()->activate();
    setGeometry(room.center().x() - width / 2, room.top() + inset, width, layout()->totalHeightForWidth(width));
    raise();
}

} // namespace marrow::ui
