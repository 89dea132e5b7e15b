# The Python package, which `all` leaves out. `make python-package` puts it in site-packages/, with
# links to its sources. setup.py takes the extension from there.
PYTHON ?= python3
python_package = site-packages/hullwright
python_extension = $(python_package)/_extension.abi3.so
python_include = $$("$(PYTHON)" -c 'import sysconfig; print(sysconfig.get_path("include"))')
EXTRA_DIST += pyproject.toml setup.py MANIFEST.in python/generate_extension.py python/hullwright \
	python/tests
CLEANFILES += python/extension.c python/extension.o

python/extension.c: python/generate_extension.py include/hullwright.h
	$(AM_V_GEN)$(MKDIR_P) python && \
	  "$(PYTHON)" -B $(srcdir)/python/generate_extension.py $(srcdir)/include/hullwright.h $@ && touch $@

# The generated code only converts arguments, and optimising it would cost more than it saves.
python/extension.o: python/extension.c
	$(AM_V_CC)$(CC) -I$(srcdir)/include -I"$(python_include)" $(CPPFLAGS) $(CFLAGS) -O0 -g0 -fPIC \
	  -c python/extension.c -o $@

# It holds its own copy of the library, and exports none of that.
$(python_extension): python/extension.o libinternal.la
	$(AM_V_CCLD)$(MKDIR_P) $(python_package) && \
	  $(CC) -shared -pthread $(CFLAGS) $(LDFLAGS) -Wl,--exclude-libs,ALL -o $@ python/extension.o \
	    .libs/libinternal.a $(libinternal_la_LIBADD) $(LIBS)

python-package: $(python_extension)
	$(AM_V_at)rm -f $(python_package)/*.py && \
	  ln -s '$(abs_srcdir)'/python/hullwright/*.py $(python_package)

check-python: hullwright$(EXEEXT)
	@$(TESTS_ENVIRONMENT) $(srcdir)/python/tests/run.sh $(PYTEST_FLAGS)

dist-hook:
	find $(distdir) \( -name __pycache__ -o -name '*.so' \) -prune -exec rm -rf {} +

clean-local:
	rm -rf site-packages
.PHONY: python-package check-python
