if CAN_TEST
check_PROGRAMS = tests/check-library tests/check-threads
if CAN_WRAP
check_PROGRAMS += tests/check-allocation
endif
TESTS = $(check_PROGRAMS) tests/cli/program.sh tests/cli/faults.sh tests/cli/saved.sh \
	tests/cli/attain.sh tests/cli/cdd.sh tests/cli/query.sh tests/cli/models.sh \
	tests/cli/results.sh tests/cli/sbml.sh tests/cli/checkpoint.sh tests/cli/docs.sh \
	tests/cli/integer.sh tests/cli/machine.sh tests/cli/metabolic.sh \
	tests/cli/install.sh tests/cli/guest.sh tests/cli/can_fail.sh
# Under make -j, these run beside the others.
check-local: check-python
else
check-local:
	@echo "make check needs the library Check; then run configure again" >&2; exit 1
endif

test_paths = HULLWRIGHT='$(abs_builddir)/hullwright' SOURCE_DIR='$(abs_srcdir)'
TESTS_ENVIRONMENT = $(test_paths) MAKE='$(MAKE)' CC='$(CC)' CFLAGS='$(CFLAGS)'
EXTRA_DIST += tests/browser tests/cli tests/corpus tests/cross tests/data tests/fuzz tests/guest tests/layers \
	tests/threads/race.c tests/threads/sanitized.sh

CORPUS = $(abs_srcdir)/../shared/corpus
corpus_script = $(test_paths) python3 -B $(srcdir)/tests/corpus
check-corpus: hullwright$(EXEEXT)
	$(corpus_script)/check.py '$(CORPUS)'
	$(corpus_script)/netlib.py '$(CORPUS)'
if WITH_SBML
	$(corpus_script)/sbml_suite.py '$(CORPUS)'
	$(corpus_script)/biomodels.py '$(CORPUS)' --every 20
else
	@echo "SKIP: the SBML Test Suite and BioModels, since this build has no libSBML"
endif
check-corpus-all: hullwright$(EXEEXT)
	status=0; for script in check netlib sbml_suite biomodels; do \
	  $(corpus_script)/$$script.py '$(CORPUS)' || status=1; \
	done; exit $$status
check-browser: hullwright$(EXEEXT)
	$(test_paths) python3 -B $(srcdir)/tests/browser/pages.py
check-layers: hullwright$(EXEEXT)
	CC='$(CC)' python3 -B $(srcdir)/tests/layers/small_trees.py
	python3 -B $(srcdir)/tests/layers/layers.py $(srcdir) .
# This one needs Clang, and objects built with -fsanitize=fuzzer-no-link.
EXTRA_PROGRAMS = tests/fuzz-readers
tests_fuzz_readers_SOURCES = tests/fuzz/readers.c
tests_fuzz_readers_LDADD = libinternal.la
tests_fuzz_readers_LDFLAGS = -XCClinker -fsanitize=fuzzer
# This one needs SUNDIALS. bench/run.py makes it.
EXTRA_PROGRAMS += bench/beside-cvode
bench_beside_cvode_SOURCES = bench/beside_cvode.c
bench_beside_cvode_CPPFLAGS = $(AM_CPPFLAGS) -isystem /usr/include/suitesparse
bench_beside_cvode_LDADD = libinternal.la -lsundials_cvode -lsundials_sunlinsolklu
CLEANFILES += $(EXTRA_PROGRAMS)
# It also makes this one, which needs CGAL and a C++ compiler.
bench/beside-cgal.o: bench/beside_cgal.cpp include/hullwright.h
	$(MKDIR_P) bench
	c++ -std=c++17 -O3 -DNDEBUG -I$(srcdir)/include -c $(srcdir)/bench/beside_cgal.cpp -o $@
bench/beside-cgal: bench/beside-cgal.o libinternal.la
	$(LIBTOOL) --tag=CC --mode=link c++ -pthread bench/beside-cgal.o libinternal.la $(LIBS) -lmpfr -o $@
CLEANFILES += bench/beside-cgal bench/beside-cgal.o
FUZZ_SECONDS = 3
check-fuzz: tests/fuzz-readers$(EXEEXT)
	$(srcdir)/tests/fuzz/run.sh tests/fuzz-readers$(EXEEXT) $(FUZZ_SECONDS)
.PHONY: check-corpus check-corpus-all check-browser check-layers check-fuzz

tests_check_allocation_CPPFLAGS = $(tests_check_library_CPPFLAGS)
tests_check_allocation_CFLAGS = $(LANGUAGE_CFLAGS)
tests_check_allocation_LDADD = libinternal.la $(TEST_LIBS)
tests_check_allocation_LDFLAGS = -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free
tests_check_allocation_SOURCES = tests/faults/allocation.c

tests_check_threads_CPPFLAGS = $(tests_check_library_CPPFLAGS)
tests_check_threads_CFLAGS = $(LANGUAGE_CFLAGS)
tests_check_threads_LDADD = libinternal.la $(TEST_LIBS)
tests_check_threads_SOURCES = tests/threads/threads.c

tests_check_library_CPPFLAGS = $(AM_CPPFLAGS) $(TEST_CFLAGS) -DSOURCE_DIR='"$(abs_srcdir)"'
tests_check_library_CFLAGS = $(LANGUAGE_CFLAGS)
tests_check_library_LDADD = libinternal.la $(TEST_LIBS) -lcddgmp
tests_check_library_SOURCES = \
	tests/hull/convert.c \
	tests/hull/eps.c \
	tests/hull/hull.c \
	tests/hull/large.c \
	tests/hull/query.c \
	tests/hull/rounded.c \
	tests/hull/stop.c \
	tests/hull/vertices.c \
	tests/lib/cdd_file.c \
	tests/lib/binding.c \
	tests/lib/cgroup.c \
	tests/lib/gzip.c \
	tests/lib/locale.c \
	tests/lib/machine.c \
	tests/lib/measure.c \
	tests/lib/mesh.c \
	tests/lib/number.c \
	tests/lib/points.c \
	tests/lib/precision.c \
	tests/lib/table.c \
	tests/lib/write.c \
	tests/picture/drawing.c \
	tests/picture/drawn.h \
	tests/picture/picture.c \
	tests/picture/region.c \
	tests/solver/bounds.c \
	tests/solver/calculus.c \
	tests/solver/certificate.c \
	tests/solver/cone.c \
	tests/solver/dialects.c \
	tests/solver/exact.c \
	tests/solver/factor.c \
	tests/solver/formats.c \
	tests/solver/integer.c \
	tests/solver/image.c \
	tests/solver/invariance.c \
	tests/solver/kernels.c \
	tests/solver/metabolic.c \
	tests/solver/presolve.c \
	tests/solver/programs.c \
	tests/solver/programs.h \
	tests/solver/reoptimizer.c \
	tests/solver/resume.c \
	tests/solver/verify.c \
	tests/solver/vlp.c \
	tests/support/main.c \
	tests/support/referee.c \
	tests/support/referee.h \
	tests/support/stopper.c \
	tests/support/stopper.h \
	tests/support/support.c \
	tests/support/support.h \
	tests/trajectory/antimony.c \
	tests/trajectory/attain.c \
	tests/trajectory/bound.c \
	tests/trajectory/bound_checker.c \
	tests/trajectory/bound_checker.h \
	tests/trajectory/callback.c \
	tests/trajectory/census.c \
	tests/trajectory/controls.c \
	tests/trajectory/design.c \
	tests/trajectory/documents.c \
	tests/trajectory/documents.h \
	tests/trajectory/enclosure.c \
	tests/trajectory/facts.c \
	tests/trajectory/flow.c \
	tests/trajectory/growth.c \
	tests/trajectory/language.c \
	tests/trajectory/laws.c \
	tests/trajectory/models.c \
	tests/trajectory/models.h \
	tests/trajectory/motion.c \
	tests/trajectory/orbit.c \
	tests/trajectory/paper.c \
	tests/trajectory/patch.c \
	tests/trajectory/phases.c \
	tests/trajectory/reactors.c \
	tests/trajectory/real_models.c \
	tests/trajectory/saved.c \
	tests/trajectory/sbml.c \
	tests/trajectory/settings.c \
	tests/trajectory/simulate.c \
	tests/trajectory/stop.c
