#include "ui/style/theme.h"

#include <QApplication>
#include <QFile>
#include <QIconEngine>
#include <QPainter>
#include <QPainterPath>
#include <QPalette>
#include <QProxyStyle>
#include <QStyleOption>
#include <QTextStream>

#include <cmath>
#include <numbers>

namespace marrow::ui {
namespace {

QString resource_text(const QString& name) {
    QFile file(":/resources/" + name);
    return file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
}

class StrokeIcon : public QIconEngine {
public:
    StrokeIcon(QString strokes, const QColor& colour) : colour_(colour) {
        QTextStream words(&strokes);
        const auto point = [&] {
            QPointF p;
            words >> p.rx() >> p.ry();
            return p;
        };
        for (QString word; !(words >> word, word.isEmpty());) {
            if (word == "M") {
                lines_.moveTo(point());
            } else if (word == "L") {
                lines_.lineTo(point());
            } else if (word == "Q") {
                const QPointF control = point();
                lines_.quadTo(control, point());
            } else if (word == "O") {
                const QPointF centre = point();
                double radius = 0;
                words >> radius;
                lines_.addEllipse(centre, radius, radius);
            } else if (word == "Z") {
                lines_.closeSubpath();
            } else {
                filled_ = lines_;
            }
        }
    }

    void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State /*state*/) override {
        const QColor colour = mode == QIcon::Disabled ? QColor(0x55, 0x5B, 0x67) : colour_;
        painter->save();
        painter->setRenderHint(QPainter::Antialiasing);
        painter->translate(rect.topLeft());
        painter->scale(rect.width() / 24.0, rect.height() / 24.0);
        painter->fillPath(filled_, colour);
        painter->strokePath(lines_, QPen(colour, 1.8, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
        painter->restore();
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
        QPixmap image(size);
        image.fill(Qt::transparent);
        QPainter painter(&image);
        paint(&painter, image.rect(), mode, state);
        return image;
    }

    QIconEngine* clone() const override { return new StrokeIcon(*this); }

private:
    QColor colour_;
    QPainterPath lines_;
    QPainterPath filled_;
};

/// Fusion's check boxes have no visible outline on a dark palette, and its icons are not in Marrow's hand.
class Style : public QProxyStyle {
public:
    Style() : QProxyStyle("Fusion") {}

    QIcon standardIcon(StandardPixmap kind, const QStyleOption* option, const QWidget* widget) const override {
        switch (kind) {
        case SP_MessageBoxQuestion:
            return icon("question", accent_colour);
        case SP_MessageBoxInformation:
            return icon("logo", accent_colour);
        case SP_MessageBoxWarning:
        case SP_MessageBoxCritical:
            return icon("warning", accent_colour);
        default:
            return QProxyStyle::standardIcon(kind, option, widget);
        }
    }

    int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                  QStyleHintReturn* result) const override {
        return hint == SH_DialogButtonBox_ButtonsHaveIcons ? 0 : QProxyStyle::styleHint(hint, option, widget, result);
    }

    void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                       const QWidget* widget) const override {
        if (element != PE_IndicatorCheckBox && element != PE_IndicatorItemViewItemCheck)
            return QProxyStyle::drawPrimitive(element, option, painter, widget);
        const bool on = option->state.testFlag(State_On);
        painter->save();
        painter->setRenderHint(QPainter::Antialiasing);
        painter->setOpacity(option->state.testFlag(State_Enabled) ? 1 : 0.4);
        painter->setPen(on ? dim_colour : dim_colour.darker(130));
        painter->setBrush(on ? dim_colour : well_colour);
        painter->drawRoundedRect(QRectF(option->rect).adjusted(0.5, 0.5, -0.5, -0.5), 3, 3);
        if (on)
            icon("check", Qt::black).paint(painter, option->rect);
        painter->restore();
    }
};

} // namespace

void apply_theme() {
    QApplication::setStyle(new Style);
    QPalette palette(QColor(0x31, 0x35, 0x3D), QColor(0x1E, 0x20, 0x25));
    palette.setColor(QPalette::Base, well_colour);
    palette.setColor(QPalette::Highlight, QColor(0x41, 0x47, 0x54));
    palette.setColor(QPalette::PlaceholderText, dim_colour);
    for (const auto role : {QPalette::Text, QPalette::WindowText, QPalette::ButtonText, QPalette::HighlightedText}) {
        palette.setColor(role, text_colour);
        palette.setColor(QPalette::Disabled, role, QColor(0x66, 0x6C, 0x78));
    }
    QApplication::setPalette(palette);
    qApp->setStyleSheet(resource_text("theme.qss"));
    QApplication::setWindowIcon(icon("logo", accent_colour).pixmap(128));
}

QIcon icon(const QString& name, const QColor& colour) {
    static const QStringList lines = resource_text("icons.txt").split('\n');
    for (const QString& line : lines) {
        if (line.startsWith(name + ' '))
            return QIcon(new StrokeIcon(line.mid(name.size()), colour));
    }
    return {};
}

QColor numbered_colour(int number) {
    const auto hue = static_cast<float>(std::fmod(0.57 + number * std::numbers::phi, 1.0));
    return QColor::fromHsvF(hue, number % 2 == 0 ? 0.58F : 0.44F, number % 3 == 0 ? 0.82F : 0.93F);
}

QColor heat_colour(double value) {
    static const std::array<Vec3, 5> stops{
        {{52, 66, 122}, {58, 150, 190}, {110, 200, 130}, {246, 208, 84}, {236, 84, 64}}};
    const double place = 4 * std::clamp(value, 0.0, 0.999999);
    const auto low = static_cast<int>(place);
    const Eigen::Vector3i mixed = (stops[low] + (place - low) * (stops[low + 1] - stops[low])).cast<int>();
    return {mixed.x(), mixed.y(), mixed.z()};
}

Vec3f to_linear(const QColor& colour) {
    return Vec3f(colour.redF(), colour.greenF(), colour.blueF()).array().pow(2.2F);
}

} // namespace marrow::ui
