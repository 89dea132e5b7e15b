libinternal_la_SOURCES += trajectory/sbml/sbml.h
if WITH_SBML
libinternal_la_SOURCES += \
	trajectory/sbml/document.c \
	trajectory/sbml/document.h \
	trajectory/sbml/events.c \
	trajectory/sbml/formulas.c \
	trajectory/sbml/import.h \
	trajectory/sbml/libsbml.c \
	trajectory/sbml/libsbml.h \
	trajectory/sbml/outline.c \
	trajectory/sbml/outline.h \
	trajectory/sbml/quantities.c \
	trajectory/sbml/reactions.c \
	trajectory/sbml/sbml.c \
	trajectory/sbml/screen.c \
	trajectory/sbml/screen.h \
	trajectory/sbml/submodels.c
else
libinternal_la_SOURCES += trajectory/sbml/absent.c
endif
