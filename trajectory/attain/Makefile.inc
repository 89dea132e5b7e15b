libinternal_la_SOURCES += \
	trajectory/attain/attain.c \
	trajectory/attain/body.c \
	trajectory/attain/feed_paths.c \
	trajectory/attain/origins.c \
	trajectory/attain/read_region.c \
	trajectory/attain/region.c \
	trajectory/attain/region.h \
	trajectory/attain/write_region.c
