# From the project's root: docker build -f deploy/Dockerfile -t carbonmeter .
FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/carbonmeter \
    && /opt/carbonmeter/bin/pip install --no-cache-dir -c /source/constraints.txt /source

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --user-group --home-dir /var/lib/carbonmeter carbonmeter \
    && install -d -o carbonmeter -g carbonmeter -m 700 /var/lib/carbonmeter
COPY --from=build /opt/carbonmeter /opt/carbonmeter
ENV PATH=/opt/carbonmeter/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    CARBONMETER_DATA_DIR=/var/lib/carbonmeter \
    CARBONMETER_HOST=0.0.0.0
USER 10001:10001
WORKDIR /var/lib/carbonmeter
VOLUME /var/lib/carbonmeter
EXPOSE 8760
ENTRYPOINT ["carbonmeter"]
CMD ["run"]
