libinternal_la_SOURCES += \
	solver/verify/bound.c \
	solver/verify/checker.h \
	solver/verify/claim.c \
	solver/verify/facets.c \
	solver/verify/generators.c \
	solver/verify/measures.c \
	solver/verify/verify.c \
	solver/verify/write.c
