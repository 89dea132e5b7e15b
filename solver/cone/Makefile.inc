libinternal_la_SOURCES += \
	solver/cone/cdd.c \
	solver/cone/cdd.h \
	solver/cone/cddlib.c \
	solver/cone/cddlib.h \
	solver/cone/cddlib_cone.c \
	solver/cone/cddlib_cone.h \
	solver/cone/cofactor.c \
	solver/cone/cofactor.h \
	solver/cone/cofactor_exact.c \
	solver/cone/cone.c \
	solver/cone/cone.h \
	solver/cone/dense_cone.c \
	solver/cone/dense_cone.h \
	solver/cone/dense_edges.c \
	solver/cone/dense_store.c \
	solver/cone/describe.c \
	solver/cone/forecast.c \
	solver/cone/forecast.h \
	solver/cone/integer_cone.c \
	solver/cone/integer_cone.h \
	solver/cone/last_cut.h \
	solver/cone/lattice.c \
	solver/cone/lattice.h \
	solver/cone/merge.c \
	solver/cone/merge.h \
	solver/cone/planar.c \
	solver/cone/planar.h \
	solver/cone/planar_merge.c \
	solver/cone/prune.c \
	solver/cone/prune.h \
	solver/cone/ridges.c \
	solver/cone/simplicial.c \
	solver/cone/simplicial.h \
	solver/cone/zones.c \
	solver/cone/zones.h

# The loader depends on what configure found, also when only the program is made.
$(libinternal_la_OBJECTS): | config.h
