# From the project's root: docker build -f deploy/Dockerfile -t omnisearch .
FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY Cargo.toml Cargo.lock LICENSE ./
COPY crates crates
COPY web web
RUN cargo build --release --locked -p omnisearch

FROM debian:bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system omnisearch && install -d -o omnisearch -m 700 /data
COPY --from=build /source/target/release/omnisearch /usr/local/bin/
USER omnisearch
ENV OMNISEARCH_DATA_DIR=/data OMNISEARCH_LISTEN=0.0.0.0:8080
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["omnisearch"]
CMD ["serve"]
