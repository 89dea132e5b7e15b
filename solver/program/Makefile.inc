libinternal_la_SOURCES += \
	solver/program/arrays.c \
	solver/program/calculus.c \
	solver/program/calculus.h \
	solver/program/draft.c \
	solver/program/draft.h \
	solver/program/generators.c \
	solver/program/lp_sections.c \
	solver/program/lp_sections.h \
	solver/program/lp_tokens.c \
	solver/program/lp_tokens.h \
	solver/program/mps_cards.c \
	solver/program/mps_cards.h \
	solver/program/objective_rows.c \
	solver/program/objective_rows.h \
	solver/program/ordering.c \
	solver/program/program.c \
	solver/program/program.h \
	solver/program/read.c \
	solver/program/read.h \
	solver/program/read_cdd.c \
	solver/program/read_lp.c \
	solver/program/read_mps.c \
	solver/program/read_vlp.c \
	solver/program/rows.c \
	solver/program/rows.h \
	solver/program/select.c
