libinternal_la_SOURCES += \
	picture/assets.h \
	picture/axes.c \
	picture/box.c \
	picture/build.c \
	picture/cells.c \
	picture/cells.h \
	picture/chart.c \
	picture/creases.c \
	picture/drawing.c \
	picture/figure.h \
	picture/flow.c \
	picture/flowsheet.c \
	picture/flowsheet.h \
	picture/flowsheet_layout.c \
	picture/flowsheet_layout.h \
	picture/flowsheet_units.c \
	picture/html.c \
	picture/legend.c \
	picture/page_data.c \
	picture/page_data.h \
	picture/paths.c \
	picture/picture.c \
	picture/region.c \
	picture/region_data.c \
	picture/region_figure.c \
	picture/scene.c \
	picture/scene.h \
	picture/shadow_origins.c \
	picture/svg.c \
	picture/view.c

viewer_scripts = $(srcdir)/picture/viewer/text.js $(srcdir)/picture/viewer/panel.js \
	$(srcdir)/picture/viewer/graph.js $(srcdir)/picture/viewer/plane.js $(srcdir)/picture/viewer/frame.js \
	$(srcdir)/picture/viewer/shadow.js $(srcdir)/picture/viewer/axes.js $(srcdir)/picture/viewer/solids.js \
	$(srcdir)/picture/viewer/region.js $(srcdir)/picture/viewer/display.js \
	$(srcdir)/picture/viewer/space.js $(srcdir)/picture/viewer/page.js
EXTRA_DIST += picture/viewer
nodist_libinternal_la_SOURCES = assets.c
CLEANFILES += assets.c three-joined.js
embed = $(SHELL) $(srcdir)/build-support/embed.sh

if THREE_MODULES
three_scripts = three-joined.js
three-joined.js: $(srcdir)/build-support/join_modules.awk $(THREE_FILES) Makefile
	$(AM_V_GEN)$(AWK) -f $(srcdir)/build-support/join_modules.awk $(THREE_FILES) >$@.part && \
	  mv $@.part $@
else
three_scripts = $(THREE_FILES)
endif

assets.c: $(srcdir)/picture/viewer/page.css $(viewer_scripts) $(three_scripts) Makefile
	$(AM_V_GEN){ echo '#include "picture/assets.h"' && \
	  $(embed) viewer_style $(srcdir)/picture/viewer/page.css && \
	  $(embed) viewer_script $(viewer_scripts) && \
	  $(embed) three_script $(three_scripts); } >$@.part && mv $@.part $@
