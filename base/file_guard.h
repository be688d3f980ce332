#pragma once

#include <string>

// Keeps a program from writing over a file that it reads, by whatever path or link. `Input::open`
// notes each file that is read and `Output` checks each that is written, so no command can forget
// one. Until `guard_files` is called, as it never is in the library, none of this does anything.

namespace vpanel {

void guard_files();

/// Throws Error if `path` has been claimed. "-" is standard input.
void note_input(const std::string& path);

/// Says that `path` is going to be written, so that a clash is refused before any work is done.
/// Throws Error if it is an input, or has been claimed. `flag` names it in messages.
void claim_output(const std::string& path, const std::string& flag);

/// Throws Error if `path` is an input. "-" is standard output.
void refuse_if_input(const std::string& path);

}  // namespace vpanel
