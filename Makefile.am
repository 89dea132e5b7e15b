ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -I$(srcdir) -I$(srcdir)/include -D_XOPEN_SOURCE=700 $(NLOPT_CFLAGS) $(JANSSON_CFLAGS)
# WERROR=-Werror in the environment makes warnings errors.
AM_CFLAGS = $(LANGUAGE_CFLAGS) $(WARNING_CFLAGS) $(WERROR)

include_HEADERS = include/hullwright.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = hullwright.pc
man_MANS = hullwright.1
completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = cli/completion/hullwright
doc_DATA = README.md CITATION.cff
manualdir = $(docdir)/docs
manual_DATA = $(wildcard $(srcdir)/docs/*.md $(srcdir)/docs/*.svg)
EXTRA_DIST = README.md CITATION.cff quickstart build-support bench docs examples

# The tests link libinternal, in which every function is visible.
noinst_LTLIBRARIES = libinternal.la
libinternal_la_SOURCES =
libinternal_la_LIBADD = $(NLOPT_LIBS) $(JANSSON_LIBS)
# Both libraries and the Python extension are made from its position-independent objects, so those
# are all it needs.
libinternal_la_CFLAGS = $(AM_CFLAGS) -prefer-pic
libinternal_la_LIBTOOLFLAGS = --tag=disable-static
CLEANFILES = hullwright-all.o
include lib/Makefile.inc
include solver/Makefile.inc
include hull/Makefile.inc
include trajectory/Makefile.inc
include picture/Makefile.inc

lib_LTLIBRARIES = libhullwright.la
libhullwright_la_SOURCES =
libhullwright_la_LIBADD = libinternal.la
libhullwright_la_LDFLAGS = -version-info 1:0:1 -no-undefined -export-symbols-regex '^hw_'

# Libtool hides the inner functions in the shared library alone. This does it for the archive.
install-exec-hook:
	archive='$(DESTDIR)$(libdir)/libhullwright.a'; \
	if test -f "$$archive" && \
	    $(CC) -r -nostdlib -o hullwright-all.o -Wl,--whole-archive "$$archive" && \
	    $(OBJCOPY) --wildcard --keep-global-symbol='hw_*' hullwright-all.o; then \
	  rm -f "$$archive" && $(AR) rcs "$$archive" hullwright-all.o; \
	fi

# Linked with its own copy of the library, so that it starts at once from the build folder.
bin_PROGRAMS = hullwright
hullwright_LDADD = libhullwright.la
hullwright_LDFLAGS = -static
include cli/Makefile.inc

# Automake renews config.h first only for its own targets, such as `all` and `check`.
$(libinternal_la_OBJECTS) $(hullwright_OBJECTS): | config.h

include python/Makefile.inc
include tests/Makefile.inc
