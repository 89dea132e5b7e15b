libinternal_la_SOURCES +=
