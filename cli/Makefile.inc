hullwright_SOURCES = \
	cli/arguments.c \
	cli/cli.h \
	cli/hull.c \
	cli/image.c \
	cli/main.c \
	cli/messages.c \
	cli/output.c \
	cli/replace.c \
	cli/replace.h \
	cli/summary.c \
	cli/trajectory.c
