#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

// The frame and the parts of the HTML pages. Every argument is plain text unless it is named
// `html`.

namespace vpanel {

/// A whole document with the style sheet of page.css inside, and a policy that forbids scripts.
std::string html_page(std::string_view title, std::string_view body_html);

/// A drawing in a box, under a faint caption.
std::string html_card(std::string_view caption, std::string_view drawing_html);

/// A row of a table whose last cell has the colour of `state`: "pass", "fail", "warning",
/// "skipped".
std::string html_row(std::string_view state, std::initializer_list<std::string_view> cells);

std::string html_table(std::initializer_list<std::string_view> headings,
                       std::string_view rows_html);

}  // namespace vpanel
