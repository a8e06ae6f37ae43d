// `tessera._core`, the private extension module behind the Python package.
#include "arrays.h"
#include "bindings.h"
#include "call.h"
#include "materials.h"
#include "renderers.h"
#include "settings.h"

namespace tessera::python {
namespace {

void translate(const std::exception_ptr& thrown, void* cancelled) {
  const auto raise = [](PyObject* kind, const Error& error) { PyErr_SetObject(kind, write(error.what()).ptr()); };
  try {
    std::rethrow_exception(thrown);
  } catch (const TypeMismatch& error) {
    raise(PyExc_TypeError, error);
  } catch (const ArgumentError& error) {
    raise(PyExc_ValueError, error);
  } catch (const FileError& error) {
    raise(PyExc_OSError, error);
  } catch (const TimedOut& error) {
    raise(PyExc_TimeoutError, error);
  } catch (const OutOfMemory& error) {
    raise(PyExc_MemoryError, error);
  } catch (const Cancelled& error) {
    raise(static_cast<PyObject*>(cancelled), error);
  } catch (const Error& error) {
    raise(PyExc_RuntimeError, error);
  }
}

void bind(nb::module_& module) {
  nb::set_leak_warnings(false);  // The objects of a daemon thread outlive the interpreter.
  module.attr("version") = TESSERA_VERSION;
  module.attr("max_path_samples") = tessera::max_path_samples;
  nb::register_exception_translator(
      translate, nb::object(nb::module_::import_("tessera._errors").attr("Cancelled")).release().ptr());

  for (const auto part :
       {bind_arrays, bind_calls, bind_cameras, bind_materials, bind_scenes, bind_meshes, bind_settings, bind_renderers,
        bind_queries, bind_files, bind_images, bind_instance_table, bind_thumbnails})
    part(module);
}

}  // namespace
}  // namespace tessera::python

NB_MODULE(_core, module) { tessera::python::bind(module); }
