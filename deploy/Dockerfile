# Build from the root of the repository: docker build -f deploy/Dockerfile -t crosslam .
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY src src
COPY services services
COPY gateway gateway
COPY workers workers
COPY cli cli
COPY examples examples
RUN python -m venv /opt/crosslam \
    && /opt/crosslam/bin/pip install --no-cache-dir --constraint constraints.txt '.[ifc]'

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --create-home crosslam \
    && install -d -o crosslam -g crosslam -m 700 /home/crosslam/.local /home/crosslam/.local/share \
        /home/crosslam/.local/share/crosslam
COPY --from=build /opt/crosslam /opt/crosslam
# With a read-only root, /tmp is the one place to write.
ENV PATH=/opt/crosslam/bin:$PATH MPLCONFIGDIR=/tmp/matplotlib PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/crosslam
# The data folder of `crosslam serve`. The other commands keep nothing on disk.
VOLUME /home/crosslam/.local/share/crosslam
EXPOSE 8000 50051
CMD ["crosslam", "serve", "--host", "0.0.0.0"]
