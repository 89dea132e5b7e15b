hullwright_SOURCES = \
	cli/arguments.c \
	cli/bensolve/bensolve.h \
	cli/bensolve/command.c \
	cli/bensolve/files.c \
	cli/bensolve/flags.c \
	cli/bensolve/pair.c \
	cli/census.c \
	cli/cli.h \
	cli/hull.c \
	cli/image.c \
	cli/long_run.c \
	cli/main.c \
	cli/messages.c \
	cli/model.c \
	cli/output.c \
	cli/poly.c \
	cli/replace.c \
	cli/replace.h \
	cli/summary.c \
	cli/trajectory.c \
	cli/verify.c
