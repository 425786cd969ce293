#pragma once

#include "tests/support/check.h"
#include "tests/support/shapes.h"
#include "ui/main_window.h"
#include "ui/viewport/viewport.h"

#include <QComboBox>
#include <QTreeWidget>

namespace marrow::testing {

/// A shown window, and the mouse and keys to work it with.
class Artist {
public:
    Artist() {
        window.resize(1366, 768);
        window.show();
        window.activateWindow();
        if (!QTest::qWaitForWindowActive(&window))
            qFatal("The window did not open.");
    }

    /// With the learned fox and its examples open.
    explicit Artist(bool refines_edits) : Artist() {
        Project project;
        project.examples = small_fox_examples();
        project.rig = std::make_shared<const Rig>(learned_fox());
        bench.document.reset(project);
        bench.view.set(&ui::View::refines_edits, refines_edits);
        settle();
    }

    /// With this project open in the workspace for rigging, and seen from the front.
    explicit Artist(const Project& project) : Artist() {
        bench.document.reset(project);
        bench.view.set(&ui::View::workspace, ui::Workspace::Rig);
        press(Qt::Key_7);
    }

    template <class Widget = QWidget>
    Widget* find(const QString& name) {
        for (Widget* widget : window.findChildren<Widget*>(name)) {
            if (widget->isVisible())
                return widget;
        }
        qFatal("No %s is on show.", qPrintable(name));
    }

    ui::Viewport* viewport() { return find<ui::Viewport>("viewport"); }
    std::shared_ptr<const Rig> rig() const { return bench.document.rig(); }
    QPoint pixel_of(const Vec3& point) { return viewport()->camera().to_pixel(point).toPoint(); }

    void settle() {
        QTest::qWait(30);
        if (!QTest::qWaitFor([&] { return !bench.solver.is_running() && !bench.filer.is_running(); }, 600'000))
            qFatal("The work never ended.");
        QTest::qWait(30);
    }

    void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {}) {
        viewport()->setFocus();
        QTest::keyClick(viewport(), key, modifiers);
        settle();
    }

    void click(QWidget* widget, QPoint at = {}, Qt::MouseButton button = Qt::LeftButton) {
        QTest::mouseClick(widget, button, {}, at);
        settle();
    }

    void choose(const QString& name, const QString& text) {
        auto* choice = find<QComboBox>(name);
        if (choice->findText(text) < 0)
            qFatal("%s offers no %s.", qPrintable(name), qPrintable(text));
        choice->setCurrentText(text);
        Q_EMIT choice->activated(choice->currentIndex());
        settle();
    }

    /// The bone of the rig on show that has this role.
    Bone bone(BodyPart part, Side side = Side::Centre) const {
        return rig()->skeleton.at(find_role(rig()->skeleton, {part, side}));
    }

    void drag(QWidget* widget, QPoint from, QPoint to) {
        QTest::mousePress(widget, Qt::LeftButton, {}, from);
        for (int step = 1; step <= 6; ++step)
            QTest::mouseMove(widget, from + (to - from) * (step / 6.0));
        QTest::mouseRelease(widget, Qt::LeftButton, {}, to);
        settle();
    }

    void drag(QPoint from, QPoint to) { drag(viewport(), from, to); }

    /// Drags one row of a tree onto another. Both must be in view.
    void drag_row(const QTreeWidgetItem* row, const QTreeWidgetItem* onto) {
        const QTreeWidget* tree = row->treeWidget();
        drag(tree->viewport(), tree->visualItemRect(row).center(), tree->visualItemRect(onto).center());
    }

    /// Clicks the joint in the middle of a limb that is farthest from the others on the screen, and returns its bone.
    int select_a_joint() {
        const Skeleton skeleton = rig()->skeleton;
        const int bone = std::ranges::max(all_indices(count_of(skeleton)), {}, [&](int own) {
            double room = skeleton[own].parent > 0 && std::ranges::count(skeleton, own, &Bone::parent) == 1 ? 1e9 : 0;
            for (const Bone& other : skeleton) {
                if (&other != &skeleton[own])
                    room = std::min(room, ui::pixel_distance(pixel_of(other.joint), pixel_of(skeleton[own].joint)));
            }
            return room;
        });
        click(viewport(), pixel_of(skeleton[bone].joint));
        return bone;
    }

    ui::MainWindow window;
    ui::Workbench& bench = window.bench();
};

} // namespace marrow::testing
