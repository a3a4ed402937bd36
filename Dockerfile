ARG PYTHON_IMAGE=python:3.11-slim

FROM ${PYTHON_IMAGE} AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
# The dependencies come first, so that a change to the code reuses this layer.
COPY pyproject.toml constraints.txt ./
RUN python -m venv --without-pip /opt/parlour \
 && python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["dependencies"], sep="\n")' >/tmp/requirements.txt \
 && python -m pip --python /opt/parlour/bin/python install --quiet --constraint constraints.txt --requirement /tmp/requirements.txt
COPY . .
# A checkout made under a strict umask would be unreadable for the user below.
RUN chmod -R a+rX . \
 && python -m pip --python /opt/parlour/bin/python install --quiet --no-deps .
# PLUGINS names more games for pip to install, as in PLUGINS=examples/connect-four.
# See docs/adding-a-game.md.
ARG PLUGINS=
RUN if [ -n "$PLUGINS" ]; then python -m pip --python /opt/parlour/bin/python install --quiet --constraint constraints.txt $PLUGINS; fi

FROM ${PYTHON_IMAGE}
# `java` adds a runtime for RoboRally AIs that come as JARs. It is not a separate stage, because
# Docker's legacy builder would run that stage for the plain image too, and need Debian's packages.
ARG PARLOUR_TARGET=plain
RUN case "$PARLOUR_TARGET" in \
      plain) ;; \
      java) mkdir -p /usr/share/man/man1 \
         && apt-get update -qq \
         && apt-get install -y -qq --no-install-recommends default-jre-headless \
         && rm -rf /var/lib/apt/lists/* ;; \
      *) echo "PARLOUR_TARGET is plain or java, not $PARLOUR_TARGET" >&2; exit 1 ;; \
    esac
# A new volume takes its owner from the folder on which it is mounted.
RUN useradd --uid 10001 --user-group --no-create-home --home-dir /tmp parlour \
 && install -d -o parlour -g parlour -m 700 /var/lib/parlour /roborally/replays \
 && install -d /roborally/scenarios /roborally/ais
COPY --from=build /opt/parlour /opt/parlour
ENV PATH=/opt/parlour/bin:$PATH PARLOUR_HOST=0.0.0.0 PARLOUR_DATA_DIR=/var/lib/parlour
USER 10001:10001
EXPOSE 7789 8000 8090 8091 8092 8093 8094 8095 8888
ENTRYPOINT ["parlour"]
CMD ["serve"]
