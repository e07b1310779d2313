#include "tests/support/window_driver.h"

#include "app/export/source.h"
#include "widgets/views/view_catalogue.h"

#include <QDir>
#include <QRawFont>
#include <QtEndian>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

constexpr double mostChangedShare = 0.001;

/// After two steps, and with the times, which a table shows, set to zero.
QImage pictureOfView(const std::string& view, const std::string& words)
{
    Document document = Document().with(parseAssignments("stop.iterations=12 figure.dpi=110 " + words));
    document.focus.step = 2;
    if (view == "compare") {
        document.pins = {document.experiment.with("method.smoother=jacobi")};
    }
    Setup setup = *setUp(document.experiment);
    setup.seconds = 0;
    ExportSource source = sourceOf(document, std::make_shared<const Setup>(setup));
    completeFor(view, source);
    History history = *source.scene.history;
    history.steps.back().seconds = 0;
    source.scene.history = std::make_shared<const History>(history);
    for (PinnedRunPtr& pin : source.scene.pins) {
        PinnedRun timeless = *pin;
        timeless.setupSeconds = timeless.history.steps.back().seconds = 0;
        pin = std::make_shared<const PinnedRun>(timeless);
    }
    QImage picture;
    withSheet(source, view, [&](const Sheet& sheet) { picture = sheet.toImage(); });
    return picture;
}

/// The share of pixels that differ visibly at half the size, where the antialiasing of text and lines has
/// averaged out.
double changedShare(const QImage& first, const QImage& second)
{
    if (first.size() != second.size()) {
        return 1;
    }
    constexpr int visibleDifference = 32;
    const QImage a = first.scaled(first.size() / 2, Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
    const QImage b = second.scaled(a.size(), Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
    int changed = 0;
    for (int k = 0; k < a.width() * a.height(); ++k) {
        const QRgb p = a.pixel(k % a.width(), k / a.width());
        const QRgb q = b.pixel(k % a.width(), k / a.width());
        changed += std::max({std::abs(qRed(p) - qRed(q)), std::abs(qGreen(p) - qGreen(q)),
                             std::abs(qBlue(p) - qBlue(q))}) > visibleDifference
                       ? 1
                       : 0;
    }
    return static_cast<double>(changed) / (a.width() * a.height());
}

/// Text shapes every picture, so each revision of the font has baselines of its own.
QDir baselinesForFont()
{
    const QRawFont font = QRawFont::fromFont(Theme().font());
    // The second word of that table is the revision, with 16 bits after the point.
    const double revision =
        qFromBigEndian<qint32>(font.fontTable("head").leftJustified(8, 0).constData() + 4) / 65536.0;
    return {QString(SOURCE_DIR "/tests/baselines/%1-%2")
                .arg(font.familyName().toLower())
                .arg(revision, 0, 'f', 3)};
}

} // namespace

class BaselinesTest : public QObject {
    Q_OBJECT

private slots:
    void eachViewLooksAsItsBaseline_data()
    {
        QTest::addColumn<QString>("view");
        QTest::addColumn<QString>("words");
        const std::map<std::string, const char*> experiments = {
            {"error", "problem.n=15 start=random"},
            {"spectrum", "problem.n=15 start=random method=jacobi method.omega=0.8"},
            {"eigenvalues", "problem.n=7 method=gauss-seidel method.omega=1.3"},
            {"sparsity", "problem.n=6 method=ilu method.level=1"},
            {"convergence", "problem.n=15 start=random"},
            {"cycle", "problem.n=15 method.cycle=W"},
            {"blame", "problem=anisotropic problem.n=15 problem.epsilon=0.01"},
            {"elimination", "problem.n=6 method=ilu method.level=1 view.elimination.row=20"},
            {"compare", "problem.n=15 start=random"}};
        for (const std::string& view : viewNames()) {
            QTest::newRow(view.c_str()) << QString::fromStdString(view) << experiments.at(view);
        }
        QTest::newRow("error-mesh") << "error" << "problem=lshape problem.n=4 method=jacobi";
        QTest::newRow("error-splines")
            << "error" << "problem=iga problem.refine=3 problem.split=2 method=gauss-seidel";
        QTest::newRow("error-body") << "error" << "problem=elasticity problem.n=4 method=jacobi";
        QTest::newRow("error-flow") << "error"
                                    << "problem=stokes problem.n=8 method=vanka view.error.show=solution";
        QTest::newRow("error-volume")
            << "error" << "problem=mesh problem.n=2 problem.fixed=x-low method=jacobi";
        QTest::newRow("spectrum-graph")
            << "spectrum" << "problem=mesh problem.n=2 method=gauss-seidel start=random";
        QTest::newRow("eigenvalues-density") << "eigenvalues" << "problem.n=11 method=ic krylov=cg";
        QTest::newRow("error-3d") << "error"
                                  << "problem.dim=3 problem.n=9 method=jacobi view.error.style=surface";
    }

    /// With SOLVERSCOPE_NEW_BASELINES set, it writes them instead. Look at each before you commit it.
    void eachViewLooksAsItsBaseline()
    {
        QFETCH(const QString, view);
        QFETCH(const QString, words);
        const QImage picture = pictureOfView(view.toStdString(), words.toStdString());
        const QString name = QString(QTest::currentDataTag()) + ".png";
        const QDir baselines = baselinesForFont();
        if (qEnvironmentVariableIsSet("SOLVERSCOPE_NEW_BASELINES")) {
            QVERIFY(baselines.mkpath(".") && picture.save(baselines.filePath(name)));
        } else if (!baselines.exists()) {
            QSKIP(qPrintable("there are no baselines for the font " + baselines.dirName()));
        }
        const double changed = changedShare(picture, QImage(baselines.filePath(name)));
        if (changed > mostChangedShare && picture.save(BUILD_DIR "/" + name)) {
            qWarning("the picture is in %s", qPrintable(BUILD_DIR "/" + name));
        }
        CHECK_NEAR(changed, 0, mostChangedShare);
    }

    void theToleranceNoticesASmallChangeOfTheRun()
    {
        const std::string words = "problem.n=7 method=gauss-seidel method.omega=1.3";
        QVERIFY(changedShare(pictureOfView("eigenvalues", words), pictureOfView("eigenvalues", words + "2")) >
                mostChangedShare);
    }
};

QTEST_MAIN(BaselinesTest)
#include "test_baselines.moc"
