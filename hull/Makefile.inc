libinternal_la_SOURCES += \
	hull/convert.c \
	hull/convert.h \
	hull/float_rows.c \
	hull/hull.c \
	hull/hull.h \
	hull/lifted.c \
	hull/outer.c \
	hull/outside.c \
	hull/outside.h \
	hull/partial.c \
	hull/point_oracle.c \
	hull/point_oracle.h
