include hull/query/Makefile.inc

libinternal_la_SOURCES += \
	hull/assemble_polygon.c \
	hull/chords.c \
	hull/convert.c \
	hull/convert.h \
	hull/exchange.c \
	hull/farthest_first.c \
	hull/float_rows.c \
	hull/hull.c \
	hull/hull.h \
	hull/inner.c \
	hull/lifted.c \
	hull/outer.c \
	hull/outside.c \
	hull/outside.h \
	hull/partial.c \
	hull/point_oracle.c \
	hull/point_oracle.h \
	hull/prune.c \
	hull/quickhull.c \
	hull/quickhull.h \
	hull/quickhull_zones.c \
	hull/screen.c \
	hull/screen.h \
	hull/selection.c \
	hull/selection.h \
	hull/sweep.c \
	hull/sweep.h \
	hull/triangulation.c \
	hull/vertices.c
