#include "app/export/web_page.h"

#include "solvers/io/markup.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

std::string linkHtml(const WebLink& link, std::string_view attributes = {})
{
    return fmt::format(R"(<a href="{}"{}>{}</a>)", escapedForXml(link.file), attributes,
                       escapedForXml(link.text));
}

std::string pageHtml(const std::string& title, const std::string& body, const std::string& attributes = {})
{
    return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src 'self' file: data:; style-src 'self' file:; script-src 'self' file:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="style.css">
<script src="player.js" defer></script>
</head>
<body{}>
{}<footer>Computed and drawn by Solverscope {}.</footer>
</body>
</html>
)",
                       escapedForXml(title), attributes, body, SOLVERSCOPE_VERSION);
}

std::string figureHtml(const Json& picture)
{
    const auto text = [&](const char* key) { return escapedForXml(picture.at(key).get<std::string>()); };
    const auto place = [](const Json& image) {
        return fmt::format(R"("{}" width="{}" height="{}")", image.at("src").get<std::string>(),
                           image.at("width").get<int>(), image.at("height").get<int>());
    };
    return fmt::format(R"html(<figure{}><figcaption><b>{}</b> <span>{}</span></figcaption>
<picture><source media="(max-width: 40rem)" srcset={}><img alt="{}" src={}></picture></figure>
)html",
                       picture.contains("narrow") ? R"( class="wide")" : "", text("title"), text("caption"),
                       place(picture.value("narrow", picture.at("image"))), text("alt"),
                       place(picture.at("image")));
}

/// The frame that a page shows without its script.
std::string stillOf(const Json& reel)
{
    const Json& run = reel.at("runs").at(reel.at("own").get<std::size_t>());
    std::string html;
    for (const Json& frame : run.at("frames")) {
        if (html.empty() && frame.at("step") == run.at("shown")) {
            for (const Json& place : frame.at("pictures")) {
                html += figureHtml(reel.at("pictures").at(place.get<std::size_t>()));
            }
        }
    }
    return html;
}

std::string playerHtml(const Json& reel, const Json& start, const std::string& experimentFile)
{
    // Inside a script element, only a "<" could end the data.
    std::string data;
    for (const char c : reel.dump(-1, ' ', false, Json::error_handler_t::replace)) {
        data += c == '<' ? std::string("\\u003c") : std::string(1, c);
    }
    std::string figures;
    for (const Json& picture : start) {
        figures += figureHtml(picture);
    }
    return fmt::format(R"(<section id="player" aria-label="The run">
<div id="start" class="board"{}>
{}</div>
<div id="outcome"{}>
<div id="controls"></div>
<div id="board" class="board">
{}</div>
<p id="summary" role="status"></p>
<ul id="notes"></ul>
</div>
<p class="file"><a href="{}" download>Download the experiment</a>, to go on with it in Solverscope.</p>
</section>
<script id="reel" type="application/json">{}</script>
)",
                       start.empty() ? " hidden" : "", figures, start.empty() ? "" : " hidden", stillOf(reel),
                       escapedForXml(experimentFile), data);
}

std::string taskHtml(const LessonStep& step)
{
    const std::string answer = lessonWebHtml(step.answer);
    if (const std::optional<Goal>& goal = step.goal) {
        const std::string hint = goal->hint.empty() ? ""
                                                    : "<details id=\"hint\"><summary>Show a hint</summary>" +
                                                          lessonWebHtml(goal->hint) + "</details>\n";
        return fmt::format(
            R"(<div class="callout task"><h2>Goal</h2>{}{}<details><summary>Show a solution</summary><code>{}</code></details></div>
<div id="reached" class="callout answer" hidden><h2>Reached</h2>{}</div>
)",
            lessonWebHtml(goal->text), hint, escapedForXml(toWords(goal->solution)), answer);
    }
    std::string callout =
        answer.empty() ? "" : R"(<div class="callout answer"><h2>Answer</h2>)" + answer + "</div>\n";
    if (step.question.empty()) {
        return callout;
    }
    return fmt::format(
        R"(<div class="callout task"><h2>Predict</h2>{}<textarea rows="2" aria-label="Your prediction" placeholder="Your prediction"></textarea></div>
<details id="answer"><summary class="button main">Run and reveal</summary>{}</details>
)",
        lessonWebHtml(step.question), callout);
}

} // namespace

std::string stepPage(const LessonStep& step, const StepPlace& place, const Json& reel, const Json& start,
                     const std::string& experimentFile)
{
    std::string trail;
    for (const WebLink& link : place.trail) {
        trail += linkHtml(link) + " · ";
    }
    const bool isLast = place.number == place.count;
    const std::string body = fmt::format(
        R"(<nav class="trail" aria-label="Place">{}{}&nbsp;of&nbsp;{}</nav>
<main class="step">
<article>
<h1>{}</h1>
{}
{}{}</article>
{}<nav class="onward" aria-label="Steps">{}{}</nav>
</main>
)",
        trail, place.number, place.count, escapedForXml(step.title), lessonWebHtml(step.text),
        step.code.empty() ? "" : "<pre tabindex=\"0\"><code>" + escapedForXml(step.code) + "</code></pre>\n",
        taskHtml(step), playerHtml(reel, start, experimentFile),
        linkHtml({place.previous, "Back"}, R"( class="button" rel="prev")"),
        linkHtml({place.next, isLast ? "Finish" : "Next"}, R"( class="button main" rel="next")"));
    return pageHtml(step.title + " · " + place.trail.back().text, body,
                    isLast ? fmt::format(R"( data-finishes="{}")", escapedForXml(place.lesson)) : "");
}

std::string runPage(const std::string& title, const Json& reel, const std::string& experimentFile)
{
    return pageHtml(title, fmt::format("<main>\n<h1>{}</h1>\n{}</main>\n", escapedForXml(title),
                                       playerHtml(reel, Json::array(), experimentFile)));
}

std::string lessonPage(const Lesson& lesson, const std::vector<WebLink>& steps)
{
    std::string items;
    for (const WebLink& step : steps) {
        items += "<li>" + linkHtml(step) + "</li>\n";
    }
    return pageHtml(
        lesson.title,
        fmt::format("<main class=\"contents\">\n<h1>{}</h1>\n<p>{}</p>\n<ol>\n{}</ol>\n{}\n</main>\n",
                    escapedForXml(lesson.title), escapedForXml(lesson.summary), items,
                    linkHtml({steps.front().file, "Begin"}, R"( class="button main" rel="next")")));
}

std::string coursePage(const std::vector<ListedLesson>& lessons)
{
    std::string items;
    for (const ListedLesson& lesson : lessons) {
        items += fmt::format(
            R"(<li data-lesson="{}"><a href="{}"><img alt="A figure of this lesson" src="{}" width="88" height="88"><b>{}</b><span>{}</span></a></li>)"
            "\n",
            escapedForXml(lesson.name), escapedForXml(lesson.link.file), lesson.cover,
            escapedForXml(lesson.link.text), escapedForXml(lesson.summary));
    }
    const std::string title = "A course on iterative solvers";
    return pageHtml(title, fmt::format("<main>\n<h1>{}</h1>\n<p>Each step asks you to predict, and then "
                                       "shows the run.</p>\n<ol class=\"course\">\n{}</ol>\n</main>\n",
                                       title, items));
}

} // namespace solverscope
