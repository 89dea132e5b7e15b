libinternal_la_SOURCES += \
	solver/exact/certificate.c \
	solver/exact/certificate.h \
	solver/exact/confirm.c \
	solver/exact/confirm.h \
	solver/exact/exact.h \
	solver/exact/generators.c \
	solver/exact/loop.c \
	solver/exact/loop.h \
	solver/exact/result.c \
	solver/exact/simplex.c \
	solver/exact/simplex.h \
	solver/exact/system.c \
	solver/exact/system.h \
	solver/exact/volume.c
