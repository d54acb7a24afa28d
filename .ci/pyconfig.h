// What Python's headers need to know about 64-bit macOS and Windows, for .ci/cross.
#pragma once

#include <sys/types.h>

#define HAVE_SSIZE_T 1
#define SIZEOF_INT 4
#define SIZEOF_LONG_LONG 8
#define SIZEOF_SIZE_T 8
#define SIZEOF_VOID_P 8

#ifdef _WIN32
#define MS_WINDOWS 1
#define NT_THREADS 1
#define SIZEOF_LONG 4
#define SIZEOF_WCHAR_T 2
#else
#define HAVE_PTHREAD_H 1
#define SIZEOF_LONG 8
#define SIZEOF_WCHAR_T 4
#endif
