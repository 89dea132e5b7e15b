libinternal_la_SOURCES += \
	solver/query/conic_hull.c \
	solver/query/conic_hull.h \
	solver/query/contains.c \
	solver/query/exact_nnls.c \
	solver/query/extreme.c \
	solver/query/extreme.h \
	solver/query/extreme_points.c \
	solver/query/lineality.c \
	solver/query/lineality.h \
	solver/query/locate.c \
	solver/query/projection.c \
	solver/query/projection.h \
	solver/query/query.c \
	solver/query/query.h \
	solver/query/read.c \
	solver/query/reduce.c \
	solver/query/reduction.h \
	solver/query/representation.c \
	solver/query/representation.h \
	solver/query/support.c \
	solver/query/support.h \
	solver/query/write.c
