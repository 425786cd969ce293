#include "ui/panels/banner.h"

#include "ui/style/controls.h"

#include <QStyle>
#include <QTimer>

namespace marrow::ui {

Banner::Banner(Workbench& bench) {
    setObjectName("banner");
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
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
    });
    const auto move_on = [this, shown] {
        if (!shown->discard)
            hide();
    };
    connect(&bench.document, &Document::replaced, this, move_on);
    connect(&bench.document.history(), &QUndoStack::indexChanged, this, move_on);
}

} // namespace marrow::ui
