-- For psql 15 or later, as a superuser, with the new owner's password in DATABASE_PASSWORD.
\set ON_ERROR_STOP on
\getenv password DATABASE_PASSWORD
CREATE ROLE carbonmeter LOGIN CREATEROLE PASSWORD :'password';
CREATE DATABASE carbonmeter OWNER carbonmeter ENCODING UTF8 TEMPLATE template0;
\connect carbonmeter
SELECT 'CREATE EXTENSION timescaledb'
WHERE current_setting('shared_preload_libraries') LIKE '%timescaledb%' \gexec
