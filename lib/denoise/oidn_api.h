// The part of the C interface of Open Image Denoise 2 that Tessera calls. Building needs none of its files.
#pragma once

#include <cstddef>
#include <string>

namespace tessera::oidn {

struct Device;
struct Filter;

constexpr int cpu_device = 1, float3_format = 3;
constexpr int no_error = 0, out_of_memory = 4, cancelled = 6;

struct Api {
  Device* (*new_device)(int type);
  void (*set_device_bool)(Device* device, const char* name, bool value);
  void (*set_device_int)(Device* device, const char* name, int value);
  void (*commit_device)(Device* device);
  int (*get_device_error)(Device* device, const char** message);
  void (*release_device)(Device* device);

  Filter* (*new_filter)(Device* device, const char* type);
  void (*set_image)(Filter* filter, const char* name, void* pixels, int format, std::size_t width, std::size_t height,
                    std::size_t offset, std::size_t pixel_stride, std::size_t row_stride);
  void (*set_filter_bool)(Filter* filter, const char* name, bool value);
  void (*set_filter_float)(Filter* filter, const char* name, float value);
  void (*set_progress_monitor)(Filter* filter, bool (*continues)(void* user, double progress), void* user);
  void (*commit_filter)(Filter* filter);
  void (*execute_filter)(Filter* filter);
  void (*release_filter)(Filter* filter);

  std::string failure;  // Why the library could not be loaded. It is empty if the functions are valid.
};

// The first call loads the library.
const Api& api();

}  // namespace tessera::oidn
