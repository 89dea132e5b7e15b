libinternal_la_SOURCES += \
	hull/query/contains.c \
	hull/query/lineality.c \
	hull/query/lineality.h \
	hull/query/locate.c \
	hull/query/projection.c \
	hull/query/projection.h \
	hull/query/query.c \
	hull/query/query.h \
	hull/query/read.c \
	hull/query/reduce.c \
	hull/query/reduction.h \
	hull/query/representation.c \
	hull/query/representation.h \
	hull/query/support.c \
	hull/query/support.h \
	hull/query/write.c
