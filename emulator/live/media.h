#pragma once

#include <string>

// The sources that need FFmpeg or libvncclient. Loading those takes longer than most commands run,
// so there are two programs: vpanel-live links media/, and vpanel links no_media.cc.

namespace vpanel {

/// Thrown in place of a result by the program that lacks the libraries, which then hands the whole
/// command over to the one that has them.
struct Handover {};

bool has_media();

}  // namespace vpanel
