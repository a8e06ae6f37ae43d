#include "denoise/oidn_api.h"

#include <cstdlib>
#include <filesystem>
#include <vector>

#include "core/check.h"
#include "core/platform/shared_library.h"

namespace tessera::oidn {
namespace {

constexpr const char* file_name = "libOpenImageDenoise.so.2";

std::string variable(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): the library never changes the environment.
  return value != nullptr ? value : "";
}

// Returns the places at which the library is looked for, in order.
std::vector<std::string> candidates() {
  const auto within = [](const std::filesystem::path& prefix) { return (prefix / "lib" / file_name).string(); };
  if (const std::string chosen = variable("TESSERA_OIDN"); !chosen.empty()) {
    std::error_code ignored;
    return {std::filesystem::is_directory(chosen, ignored) ? within(chosen) : chosen};
  }
  std::vector<std::string> places{file_name};
  for (const std::string& prefix : {variable("CONDA_PREFIX"), std::string(TESSERA_OIDN_PREFIX)}) {
    if (!prefix.empty()) places.push_back(within(prefix));
  }
  return places;
}

Api bind(const SharedLibrary& library) {
  Api api{};
  const auto find = [&]<class Function>(Function& function, const char* name) {
    function = reinterpret_cast<Function>(library.find(name));
    if (function == nullptr) api.failure = text("the library has no function ", name);
  };
  find(api.new_device, "oidnNewDevice");
  find(api.set_device_bool, "oidnSetDeviceBool");
  find(api.set_device_int, "oidnSetDeviceInt");
  find(api.commit_device, "oidnCommitDevice");
  find(api.get_device_error, "oidnGetDeviceError");
  find(api.release_device, "oidnReleaseDevice");
  find(api.new_filter, "oidnNewFilter");
  find(api.set_image, "oidnSetSharedFilterImage");
  find(api.set_filter_bool, "oidnSetFilterBool");
  find(api.set_filter_float, "oidnSetFilterFloat");
  find(api.set_progress_monitor, "oidnSetFilterProgressMonitorFunction");
  find(api.commit_filter, "oidnCommitFilter");
  find(api.execute_filter, "oidnExecuteFilter");
  find(api.release_filter, "oidnReleaseFilter");
  return api;
}

Api load() {
  Api missing{};
  for (const std::string& place : candidates()) {
    const SharedLibrary library(place);
    if (library.is_loaded()) return bind(library);
    if (missing.failure.empty()) missing.failure = library.failure();
  }
  return missing;
}

}  // namespace

const Api& api() {
  static const Api loaded = load();
  return loaded;
}

}  // namespace tessera::oidn
