#include "emulator/output/report/page.h"

#include <fmt/core.h>

#include "base/embedded_file.h"
#include "emulator/output/report/markup.h"

namespace vpanel {

std::span<const EmbeddedFile> page_style_files();

std::string html_page(std::string_view title, std::string_view body_html) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{}</title>
<style>
{}</style>
</head>
<body>
{}</body>
</html>
)",
                     escape_markup(title), page_style_files().front().bytes, body_html);
}

std::string html_card(std::string_view caption, std::string_view drawing_html) {
  return fmt::format("<div class=\"card\"><p class=\"faint\">{}</p>{}</div>\n",
                     escape_markup(caption), drawing_html);
}

std::string html_row(std::string_view state, std::initializer_list<std::string_view> cells) {
  std::string html = fmt::format(R"(<tr class="{}">)", state);
  for (const std::string_view& cell : cells) {
    html += fmt::format("<td{}>{}</td>", &cell == cells.end() - 1 ? R"( class="state")" : "",
                        escape_markup(cell));
  }
  return html + "</tr>\n";
}

std::string html_table(std::initializer_list<std::string_view> headings,
                       std::string_view rows_html) {
  std::string html = "<table><tr>";
  for (const std::string_view heading : headings) html += "<th>" + escape_markup(heading) + "</th>";
  return fmt::format("{}</tr>\n{}</table>\n", html, rows_html);
}

}  // namespace vpanel
