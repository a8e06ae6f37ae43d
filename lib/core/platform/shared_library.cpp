#include "core/platform/shared_library.h"

#include <dlfcn.h>

namespace tessera {

SharedLibrary::SharedLibrary(const std::string& name) : handle_(dlopen(name.c_str(), RTLD_NOW | RTLD_LOCAL)) {
  if (const char* message = handle_ == nullptr ? dlerror() : nullptr) failure_ = message;
}

void* SharedLibrary::find(const char* symbol) const { return dlsym(handle_, symbol); }

}  // namespace tessera
