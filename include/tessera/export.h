// Symbol visibility for the shared library.
#pragma once

/// Marks an exported symbol. All other symbols of the library are hidden.
#define TESSERA_API [[gnu::visibility("default")]]
