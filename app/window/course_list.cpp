#include "app/window/course_list.h"

#include "app/export/lesson_cover.h"
#include "app/library/course.h"
#include "widgets/figures/wording.h"

#include <QPainter>
#include <QSettings>
#include <QStyledItemDelegate>

namespace solverscope {
namespace {

constexpr const char* doneLessonsKey = "lessonsDone";

class LessonCard : public QStyledItemDelegate {
public:
    LessonCard(QListWidget* list, const Theme* theme)
        : QStyledItemDelegate(list), m_list(list), m_theme(theme)
    {
    }

    [[nodiscard]] QSize sizeHint(const QStyleOptionViewItem& /*option*/,
                                 const QModelIndex& index) const override
    {
        const QRect card(0, 0, m_list->viewport()->width(), 1000);
        return {card.width(),
                std::max(textPlaces(card, index)[1].bottom() + 1, margin + cover().height()) + margin};
    }

    void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override
    {
        painter->save();
        painter->setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
        painter->setPen(Qt::NoPen);
        if (option.state.testAnyFlags(QStyle::State_MouseOver | QStyle::State_HasFocus)) {
            painter->setBrush(m_theme->colour(Ink::Faint));
            painter->drawRoundedRect(option.rect, 5, 5);
        }
        const QRect picture(option.rect.topLeft() + QPoint(margin, margin), cover());
        painter->fillRect(picture, m_theme->window());
        painter->drawImage(picture, index.data(CourseList::Cover).value<QImage>());
        const auto [title, summary] = textPlaces(option.rect, index);
        painter->setFont(m_theme->font(0, QFont::DemiBold));
        painter->setPen(m_theme->colour(Ink::Text));
        painter->drawText(title, Qt::TextWordWrap, index.data().toString());
        painter->setFont(m_theme->font(-1));
        painter->setPen(m_theme->colour(Ink::Muted));
        painter->drawText(summary, Qt::TextWordWrap, index.data(CourseList::Summary).toString());
        if (index.data(CourseList::IsDone).toBool()) {
            const QPointF centre = picture.bottomRight() - QPointF(4, 4);
            painter->setPen(QPen(m_theme->colour(Ink::Paper), 2));
            painter->setBrush(m_theme->colour(Ink::Green));
            painter->drawEllipse(centre, 9, 9);
            painter->drawPolyline(QPolygonF({{-4, 0}, {-1, 3}, {4, -3}}).translated(centre));
        }
        painter->restore();
    }

private:
    static constexpr int margin = 6;

    [[nodiscard]] QSize cover() const { return {5 * m_theme->fontSize, 5 * m_theme->fontSize}; }

    [[nodiscard]] std::array<QRect, 2> textPlaces(const QRect& card, const QModelIndex& index) const
    {
        QRect room = card.adjusted(cover().width() + 2 * margin + 3, margin - 1, -3, 1000);
        const int title = QFontMetrics(m_theme->font(0, QFont::DemiBold))
                              .boundingRect(room, Qt::TextWordWrap, index.data().toString())
                              .height();
        const int summary =
            QFontMetrics(m_theme->font(-1))
                .boundingRect(room, Qt::TextWordWrap, index.data(CourseList::Summary).toString())
                .height();
        room.setHeight(title);
        return {room, QRect(room.left(), room.bottom() + 2, room.width(), summary)};
    }

    QListWidget* m_list;
    const Theme* m_theme;
};

} // namespace

CourseList::CourseList(QWidget* parent) : QListWidget(parent)
{
    setObjectName("course");
    setAccessibleName(tr("Lessons"));
    setItemDelegate(new LessonCard(this, &m_theme));
    setResizeMode(Adjust);
    setWordWrap(true);
    setVerticalScrollMode(ScrollPerPixel);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    viewport()->setCursor(Qt::PointingHandCursor);
    for (const CourseEntry& entry : course()) {
        auto* row = new QListWidgetItem(QString::number(count() + 1) + ". " + qt(entry.title), this);
        row->setData(Name, qt(entry.name));
        row->setData(Summary, qt(entry.summary));
    }
    showMarks();
    const auto choose = [this](const QListWidgetItem* row) {
        emit chosen(row->data(Name).toString().toStdString());
    };
    connect(this, &QListWidget::itemClicked, this, choose);
    connect(this, &QListWidget::itemActivated, this, choose);
}

void CourseList::setTheme(const Theme& theme)
{
    m_covered = theme.isDark == m_theme.isDark ? m_covered : 0;
    m_theme = theme;
    scheduleDelayedItemsLayout();
    drawNextCover();
}

void CourseList::markDone(const std::string& name)
{
    QStringList done = QSettings().value(doneLessonsKey).toStringList() << qt(name);
    done.removeDuplicates();
    QSettings().setValue(doneLessonsKey, done);
    showMarks();
}

void CourseList::showMarks()
{
    const QStringList done = QSettings().value(doneLessonsKey).toStringList();
    for (int row = 0; row < count(); ++row) {
        const bool isDone = done.contains(item(row)->data(Name).toString());
        item(row)->setData(IsDone, isDone);
        item(row)->setData(Qt::AccessibleDescriptionRole,
                           (isDone ? tr("Done. ") : QString()) + item(row)->data(Summary).toString());
    }
}

void CourseList::showEvent(QShowEvent* event)
{
    QListWidget::showEvent(event);
    drawNextCover();
}

void CourseList::hideEvent(QHideEvent* event)
{
    QListWidget::hideEvent(event);
    m_covers.cancel();
}

void CourseList::drawNextCover()
{
    if (!isVisible() || m_covered == count()) {
        return;
    }
    const auto keep = [this](const QImage& image) {
        item(m_covered++)->setData(Cover, image);
        drawNextCover();
    };
    const auto job = [keep, name = item(m_covered)->data(Name).toString().toStdString(),
                      isDark = m_theme.isDark](const BackgroundTask::Send&) {
        return [keep, image = coverOf(openLesson(name), isDark)] { keep(image); };
    };
    m_covers.start({}, job, [keep](const QString&) { keep({}); });
}

} // namespace solverscope
