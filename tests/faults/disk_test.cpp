#include <sys/resource.h>

#include <csignal>

#include "core/platform/output_file.h"
#include "faults/child.h"
#include "support/files.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

// Returns whether saving in every format fails with this cause, and leaves only the earlier file, unchanged.
bool saving_fails_cleanly(const Folder& folder, const std::string& cause) {
  Random random(1);
  const Image<Rgba8> noise = random.image({200, 200});
  Image<RgbaFloat> radiance(noise.size());
  for (RgbaFloat& pixel : radiance.pixels()) pixel = {static_cast<float>(random.between(0, 1)), 0.5f, 0.25f, 1};
  const auto fails = [&](const auto& image, const std::string& name) {
    const std::string message = message_of<FileError>([&] { save(image, folder / name); });
    const bool right = contains(message, name + ": cannot be written") && contains(message, cause);
    if (!right) std::fprintf(stderr, "%s gave '%s'\n", name.c_str(), message.c_str());
    return right;
  };
  return fails(noise, "a.png") && fails(noise, "a.jpg") && fails(noise, "a.npy") && fails(radiance, "a.exr") &&
         fails(radiance, "a.hdr") && folder.read("a.png") == "earlier" && folder.file_count() == 1;
}

// A limit on the file size makes the same writes fail as a full disk does, and needs no privilege.
TEST_CASE("a disk that fills up gives an error, and no half-written file") {
  const Folder folder;
  folder.write("a.png", "earlier");
  CHECK(is_true_in_child([&] {
    const rlimit limit{5000, 5000};
    std::signal(SIGXFSZ, SIG_IGN);
    return setrlimit(RLIMIT_FSIZE, &limit) == 0 && saving_fails_cleanly(folder, "File too large");
  }));
}

TEST_CASE("a read-only folder gives an error") {
  namespace fs = std::filesystem;
  constexpr uid_t nobody = 65534;  // root may write anywhere
  const Folder folder;
  fs::permissions(folder.write("a.png", "earlier"), fs::perms{0644});
  fs::permissions(folder / "", fs::perms{0555});
  CHECK(is_true_in_child(
      [&] { return (geteuid() != 0 || setuid(nobody) == 0) && saving_fails_cleanly(folder, "Permission denied"); }));
  fs::permissions(folder / "", fs::perms{0755});
}

TEST_CASE("a process that is killed while it writes leaves nothing under the file's name") {
  const Folder folder;
  CHECK_FALSE(is_true_in_child([&] {
    OutputFile file(folder / "a.png");
    const std::string half(1 << 20, 'x');  // more than is buffered
    file.write(half.data(), half.size());
    folder.write("reached", "the kill");
    return std::raise(SIGKILL) == 0;
  }));
  CHECK(folder.read("reached") == "the kill");  // the child did not fail earlier for another reason
  CHECK_FALSE(std::filesystem::exists(folder / "a.png"));
}

}  // namespace
}  // namespace tessera::test
