hullwright_SOURCES = \
	cli/arguments.c \
	cli/census.c \
	cli/cli.h \
	cli/hull.c \
	cli/image.c \
	cli/main.c \
	cli/messages.c \
	cli/model.c \
	cli/output.c \
	cli/replace.c \
	cli/replace.h \
	cli/summary.c \
	cli/trajectory.c
