libinternal_la_SOURCES += \
	solver/membership/conic_hull.c \
	solver/membership/conic_hull.h \
	solver/membership/exact_nnls.c \
	solver/membership/extreme.c \
	solver/membership/extreme.h \
	solver/membership/extreme_points.c
