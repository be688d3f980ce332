#include "base/file_guard.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <atomic>
#include <filesystem>
#include <map>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "base/error.h"
#include "base/text.h"

namespace vpanel {
namespace {

using FileId = std::pair<dev_t, ino_t>;

// Only a regular file can be lost.
std::optional<FileId> id_of(const std::filesystem::path& path) {
  struct stat status{};
  if (::stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return FileId{status.st_dev, status.st_ino};
}

// Where a write would go, once the folders on the way have been made.
std::filesystem::path target_of(const std::string& output) {
  std::error_code ignored;
  if (output == "-") return "/dev/stdout";
  return std::filesystem::weakly_canonical(std::filesystem::absolute(output, ignored), ignored);
}

struct Claim {
  std::filesystem::path target;
  std::string name;  // "--report r.json"
};

struct Ledger {
  std::atomic<bool> is_on = false;
  std::mutex mutex;
  std::map<FileId, std::string> inputs;
  std::vector<Claim> claims;

  void refuse_if_input(const Claim& output) const {
    const std::optional<FileId> id = id_of(output.target);
    const auto input = id ? inputs.find(*id) : inputs.end();
    // A temporary file that was read may have gone, and left its number to another.
    if (input != inputs.end() && id_of(input->second) == id)
      refuse(output, "the input " + shell_word(input->second));
  }

  [[noreturn]] static void refuse(const Claim& output, const std::string& victim) {
    throw Error(
        fmt::format("{} would overwrite {}. Nothing was written to it", output.name, victim));
  }
};

Ledger& ledger() {
  static Ledger the_ledger;
  return the_ledger;
}

}  // namespace

void guard_files() { ledger().is_on = true; }

void note_input(const std::string& path) {
  const std::string file = path == "-" ? "/dev/stdin" : path;
  const std::optional<FileId> id = ledger().is_on ? id_of(file) : std::nullopt;
  if (!id) return;
  const std::scoped_lock lock(ledger().mutex);
  ledger().inputs[*id] = file;
  for (const Claim& claim : ledger().claims) {
    if (id_of(claim.target) == id) Ledger::refuse(claim, "the input " + shell_word(file));
  }
}

void claim_output(const std::string& path, const std::string& flag) {
  const Claim claim{target_of(path), flag + " " + shell_word(path)};
  const std::scoped_lock lock(ledger().mutex);
  ledger().refuse_if_input(claim);
  const std::optional<FileId> id = id_of(claim.target);
  std::error_code ignored;
  for (const Claim& other : ledger().claims) {
    const bool is_same = std::filesystem::exists(claim.target, ignored)
                             ? id && id == id_of(other.target)
                             : claim.target == other.target;
    if (is_same) Ledger::refuse(claim, other.name);
  }
  ledger().claims.push_back(claim);
}

void refuse_if_input(const std::string& path) {
  if (!ledger().is_on) return;
  const std::scoped_lock lock(ledger().mutex);
  ledger().refuse_if_input({target_of(path), "writing " + shell_word(path)});
}

}  // namespace vpanel
