libinternal_la_SOURCES += \
	solver/kernels/cone_template.h \
	solver/kernels/kernels.c \
	solver/kernels/kernels.h \
	solver/kernels/point_template.h \
	solver/kernels/simplex_template.h \
	solver/kernels/template.h
