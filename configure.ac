AC_PREREQ([2.69])
dnl The version has one source, the public header.
AC_INIT([Hullwright],
  m4_esyscmd_s([awk '/^.define HW_VERSION_(MAJOR|MINOR|PATCH) / { printf "%s%s", dot, $NF; dot = "." }' \
    include/hullwright.h]), [], [hullwright])
AC_CONFIG_SRCDIR([include/hullwright.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects serial-tests -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AM_PROG_AR
LT_INIT
AC_CHECK_TOOL([OBJCOPY], [objcopy], [false])
PKG_PROG_PKG_CONFIG

dnl HW_CFLAG(VARIABLE, FLAGS): appends each flag that the compiler takes.
AC_DEFUN([HW_CFLAG], [
  for hw_flag in $2; do
    hw_saved=$CFLAGS
    CFLAGS="$CFLAGS -Werror $hw_flag"
    AC_COMPILE_IFELSE([AC_LANG_SOURCE([[extern int hw; int hw;]])], [$1="$$1 $hw_flag"])
    CFLAGS=$hw_saved
  done
])

dnl Fused multiply-adds would make results depend on the processor, and break the error bounds.
HW_CFLAG([LANGUAGE_CFLAGS], [-std=c11 -ffp-contract=off -fno-math-errno -fno-semantic-interposition -fpeel-loops -pthread])
HW_CFLAG([WARNING_CFLAGS], [-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
  -Wmissing-prototypes -Wwrite-strings -Wformat=2 -Wundef -Wvla])

dnl So would the wider registers of the x87, and reordered sums.
AC_DEFUN([HW_IF_DOUBLES_ARE_ROUNDED], [
  hw_saved=$CFLAGS
  CFLAGS="$LANGUAGE_CFLAGS $CFLAGS"
  AC_COMPILE_IFELSE([AC_LANG_SOURCE([[#include <float.h>
    #if FLT_EVAL_METHOD == 2 || FLT_EVAL_METHOD < 0 || DBL_MANT_DIG != 53 || defined __FAST_MATH__
    #error
    #endif
    int hw;]])], [hw_rounded=yes], [hw_rounded=no])
  CFLAGS=$hw_saved
  AS_IF([test $hw_rounded = yes], [$1], [$2])
])
HW_IF_DOUBLES_ARE_ROUNDED([], [HW_CFLAG([LANGUAGE_CFLAGS], ["-msse2 -mfpmath=sse"])])
HW_IF_DOUBLES_ARE_ROUNDED([],
  [AC_MSG_ERROR([each operation must round to an IEEE double, which rules out -ffast-math])])
AC_SUBST([LANGUAGE_CFLAGS])
AC_SUBST([WARNING_CFLAGS])

AC_MSG_CHECKING([for C11 with atomics, and the vectors and built-in functions of GNU C])
hw_saved=$CFLAGS
CFLAGS="$LANGUAGE_CFLAGS $CFLAGS"
AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <stdatomic.h>
    typedef double pair __attribute__((vector_size(2 * sizeof(double))));
    static _Thread_local pair two;
    static atomic_size_t count;]],
    [[const unsigned bits = (unsigned)atomic_fetch_add(&count, 1) + 1;
      __builtin_prefetch(&two);
      two += two;
      return __builtin_expect(__builtin_popcountll(bits), 0) + __builtin_ctzll(bits) +
             __builtin_clz(bits) + (int)two[0];]])],
  [AC_MSG_RESULT([yes])],
  [AC_MSG_RESULT([no])
   AC_MSG_ERROR([$CC lacks them: use GCC or Clang])])
CFLAGS=$hw_saved

dnl The sources ask for POSIX.1-2008, which hides all else from a file that lacks config.h. These go
dnl beyond it or are optional in it, and the code does without each.
AC_CHECK_FUNCS([madvise sched_getaffinity posix_fallocate])
AC_CHECK_DECLS([CPU_COUNT_S, O_TMPFILE, _SC_NPROCESSORS_ONLN, _SC_PHYS_PAGES], [], [],
  [[#define _XOPEN_SOURCE 700
    #include <fcntl.h>
    #include <sched.h>
    #include <unistd.h>]])
AC_MSG_CHECKING([for extended attributes as Linux has them])
AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <sys/xattr.h>]],
    [[return getxattr("", "", 0, 0) + fsetxattr(0, "", "", 0, 0) + fremovexattr(0, "");]])],
  [AC_MSG_RESULT([yes])
   AC_DEFINE([HAVE_LINUX_XATTR], [1], [Whether getxattr and its kin take the arguments of Linux.])],
  [AC_MSG_RESULT([no])])

dnl HW_REQUIRE(NAME, HEADER, LIBRARY, FUNCTION)
AC_DEFUN([HW_REQUIRE], [
  AC_CHECK_HEADER([$2], [AC_SEARCH_LIBS([$4], [$3], [], [missing="$missing $1"])],
    [missing="$missing $1"])
])
HW_REQUIRE([libm], [math.h], [m], [hypot])
HW_REQUIRE([pthreads], [pthread.h], [pthread], [pthread_create])
HW_REQUIRE([librt], [time.h], [rt], [clock_gettime])
AC_SEARCH_LIBS([iconv_open], [iconv], [], [LIBS="-liconv $LIBS"])
HW_REQUIRE([GMP], [gmp.h], [gmp], [__gmpz_init])
dnl cddlib is loaded when it is needed, for the reasons in solver/cone/cddlib.c, under the name that
dnl the linker records. It is linked only if there is no such name.
hw_saved=$LIBS
LIBS="-lcddgmp $LIBS"
cddlib_file=
AC_MSG_CHECKING([for the rational build of cddlib])
AC_LINK_IFELSE([AC_LANG_PROGRAM([[#define GMPRATIONAL
    #include <cddlib/setoper.h>
    #include <cddlib/cdd.h>]], [[dd_set_global_constants();]])],
  [cddlib_file=`$OBJDUMP -p conftest$EXEEXT | $AWK '$1 == "NEEDED" && /libcddgmp/ { print $2 }'`
   AC_MSG_RESULT([${cddlib_file:-yes}])],
  [AC_MSG_RESULT([no])
   missing="$missing cddlib"])
AS_IF([test -n "$cddlib_file"],
  [LIBS=$hw_saved
   AC_SEARCH_LIBS([dlopen], [dl])
   AC_CHECK_DECLS([dlmopen], [], [], [[#include <dlfcn.h>]])
   AC_DEFINE_UNQUOTED([CDDLIB_FILE], ["$cddlib_file"], [The shared library of cddlib.])])
HW_REQUIRE([zlib], [zlib.h], [z], [inflateReset])
HW_REQUIRE([GLPK], [glpk.h], [glpk], [glp_config])
PKG_CHECK_MODULES([NLOPT], [nlopt >= 2.5], [], [missing="$missing NLopt"])
PKG_CHECK_MODULES([JANSSON], [jansson >= 2.7], [], [missing="$missing Jansson"])
AS_IF([test -n "$missing"], [AC_MSG_ERROR([these libraries are missing:$missing])])

dnl Each computation has a GLPK environment of its own, which takes thread-local storage. The library
dnl asks again when it runs, which also covers a build for another machine.
AC_CACHE_CHECK([whether GLPK is thread-safe], [hw_cv_glpk_thread_safe],
  [AC_RUN_IFELSE([AC_LANG_PROGRAM([[#include <glpk.h>]], [[return !glp_config("TLS");]])],
    [hw_cv_glpk_thread_safe=yes],
    [AS_IF([test "$ac_status" = 1], [hw_cv_glpk_thread_safe=no], [hw_cv_glpk_thread_safe=unknown])],
    [hw_cv_glpk_thread_safe=unknown])])
AS_IF([test "$hw_cv_glpk_thread_safe" = no],
  [AC_MSG_ERROR([this GLPK is not thread-safe: build it without --disable-reentrant])])

dnl libSBML is loaded when it is needed, so nothing links it. The name under which to load it is the
dnl one that the linker records in a program that does.
AC_ARG_WITH([sbml],
  [AS_HELP_STRING([--without-sbml], [do not read SBML @<:@read it if libSBML is found@:>@])])
sbml_file=
AS_IF([test "$with_sbml" != no], [
  hw_saved=$LIBS
  LIBS="-lsbml $LIBS"
  AC_MSG_CHECKING([for libSBML 5.18 or later])
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <sbml/SBMLTypes.h>]],
      [[return getLibSBMLVersion() + AST_FUNCTION_RATE_OF + AST_CSYMBOL_FUNCTION;]])],
    [sbml_file=`$OBJDUMP -p conftest$EXEEXT | $AWK '$1 == "NEEDED" && /libsbml/ { print $2 }'`])
  AC_MSG_RESULT([${sbml_file:-no}])
  LIBS=$hw_saved
  AS_IF([test -n "$sbml_file"],
    [AC_SEARCH_LIBS([dlopen], [dl], [], [AC_MSG_ERROR([dlopen is missing: use --without-sbml])])
     AC_DEFINE_UNQUOTED([LIBSBML_FILE], ["$sbml_file"], [The shared library of libSBML.])],
    [test "$with_sbml" = yes], [AC_MSG_ERROR([the shared library of libSBML is missing])],
    [build_lacks=libSBML
     AC_MSG_WARN([libSBML was not found, so kinetic models in SBML will be refused])])
])
AC_SUBST([build_lacks])
AM_CONDITIONAL([WITH_SBML], [test -n "$sbml_file"])

dnl three.js has plain scripts for its add-ons up to release 147, and only modules after that.
AC_ARG_WITH([three],
  [AS_HELP_STRING([--with-three=DIR],
    [embed three.js from DIR, which holds its build/ and examples/ @<:@/usr/share/javascript/three@:>@])])
AS_CASE([$with_three],
  [''|yes], [hw_three=/usr/share/javascript/three],
  [no], [hw_three=],
  [hw_three=`CDPATH= cd "$with_three" 2>/dev/null && pwd`])
AC_MSG_CHECKING([for three.js])
THREE_FILES=
for hw_layout in js:build/three.min.js js:three.min.js js:build/three.js jsm:build/three.module.js; do
  test -n "$hw_three" && test -z "$THREE_FILES" || break
  hw_addons=${hw_layout%:*}
  THREE_FILES=$hw_three/${hw_layout@%:@*:}
  if test $hw_addons = jsm && test -f "$hw_three/build/three.core.js"; then
    THREE_FILES="$hw_three/build/three.core.js $THREE_FILES"
  fi
  for hw_part in controls/OrbitControls math/ConvexHull lines/LineSegmentsGeometry \
      lines/LineMaterial lines/LineSegments2; do
    THREE_FILES="$THREE_FILES $hw_three/examples/$hw_addons/$hw_part.js"
  done
  for hw_part in $THREE_FILES; do
    test -f "$hw_part" || THREE_FILES=
  done
done
AS_IF([test -n "$THREE_FILES"], [AC_MSG_RESULT([$hw_three])], [
  AC_MSG_RESULT([no])
  AS_CASE([$with_three],
    [no], [],
    [''], [AC_MSG_WARN([three.js was not found, so pages will show bodies in space as fixed figures])],
    [AC_MSG_ERROR([--with-three=$with_three: three.js needs a folder with build/ and examples/, in a path without spaces])])
])
AC_SUBST([THREE_FILES])
AM_CONDITIONAL([THREE_MODULES], [test -n "$THREE_FILES" && test $hw_addons = jsm])

PKG_CHECK_MODULES([TEST], [check], [], [tests_lack=Check])
AC_SUBST([tests_lack])
AM_CONDITIONAL([CAN_TEST], [test -z "$tests_lack"])

dnl The test of failed allocations needs a linker that can redirect calls.
hw_saved=$LDFLAGS
LDFLAGS="$LDFLAGS -Wl,--wrap=hw_nothing"
AC_LINK_IFELSE([AC_LANG_PROGRAM()], [can_wrap=yes])
LDFLAGS=$hw_saved
AM_CONDITIONAL([CAN_WRAP], [test "$can_wrap" = yes])

AC_CONFIG_FILES([Makefile hullwright.pc hullwright.1:docs/hullwright.1.in])
AC_OUTPUT
